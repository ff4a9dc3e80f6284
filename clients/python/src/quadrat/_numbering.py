"""A node counts the items of each piece from 0. Its errors should count within the whole batch."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from google.protobuf.message import Message

from .errors import QuadratError

_ITEM = re.compile(r"^((?:changes\.)?(\w+))\[(\d+)]")


class Numbering:
    def __init__(self) -> None:
        self._earlier: Counter[str] = Counter()

    @contextmanager
    def sending(self, piece: Message) -> Iterator[None]:
        """Goes around the call for the next piece, which is a QueryRequest or Changes."""
        try:
            yield
        except QuadratError as error:
            if (message := self.renumber(error.message)) == error.message:
                raise
            raise QuadratError(error.code, message) from None
        for field, value in piece.ListFields():
            self._earlier[field.name] += len(value) if hasattr(value, "extend") else 1

    def renumber(self, message: str) -> str:
        # Moves may be dealt out by collider.
        if self._earlier["move"] and message.startswith("changes.move."):
            return f"{message} (counted within a later piece of the batch)"
        return _ITEM.sub(lambda at: f"{at[1]}[{int(at[3]) + self._earlier[at[2]]}]", message)
