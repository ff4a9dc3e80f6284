"""The order of one client's writes."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from typing import TypeVar

from .errors import QuadratError, StatusCode, in_doubt
from .v1 import collider_pb2 as pb

T = TypeVar("T")


class WriteOrder:
    """Stamps writes, so that one that was given up never lands on a later one, on any node."""

    def __init__(self) -> None:
        self._writer = secrets.randbits(64) | 1
        self.sequence = 0

    def fence(self) -> None:
        """From now on, later writes fence off those that are on their way."""
        self.sequence += 1

    async def attempt(self, write: Callable[[pb.WriteOrder], Awaitable[T]]) -> T:
        """If another write has fenced this one off meanwhile, it goes again."""
        while True:
            used = self.sequence
            try:
                return await write(pb.WriteOrder(writer=self._writer, sequence=used))
            except asyncio.CancelledError:
                self.fence()
                raise
            except QuadratError as error:
                if error.code == StatusCode.ABORTED and used < self.sequence:
                    continue
                if in_doubt(error) and used == self.sequence:
                    self.fence()
                raise
