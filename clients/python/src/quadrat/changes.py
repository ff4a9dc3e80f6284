"""Writes, and what they did."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .colliders import Collider, Id, named, several, split
from .v1 import collider_pb2 as pb


@dataclass(frozen=True)
class Moves:
    """New centres, a row for each id. A collider that is listed twice goes through both places.

    The ids are all numbers or all keys. `rotations` has an angle in radians for each, and in three
    dimensions `orientations` has a quaternion x, y, z, w.
    """

    ids: Sequence[Id] | NDArray[Any]
    positions: ArrayLike
    rotations: ArrayLike | None = None
    orientations: ArrayLike | None = None

    def to_message(self) -> pb.Moves:
        message = pb.Moves()
        if isinstance(self.ids, np.ndarray) and self.ids.dtype.kind in "iu" and self.ids.ndim == 1:
            if self.ids.size and self.ids.min() < 0:
                raise ValueError(f"the id {self.ids.min()} is not within 0 to 2**64 - 1")
            message.ids.extend(self.ids.tolist())
        else:
            ids, keys = split(self.ids)
            if ids and keys:
                raise ValueError("the ids of a move must be all numbers or all keys; see id_of")
            message.ids.extend(ids)
            message.keys.extend(keys)
        for name, label, values in (
            ("xy", "positions", self.positions),
            ("rotations", "rotations", self.rotations),
            ("orientations", "orientations", self.orientations),
        ):
            if values is not None:
                array = np.asarray(values, dtype="<f8")
                if array.ndim > 1 and len(array) != len(self.ids):
                    raise ValueError(f"{label} has {len(array)} rows for {len(self.ids)} ids")
                add_doubles(message, name, array)
        return message


def add_doubles(message: Any, name: str, array: NDArray[Any]) -> None:
    """Packed doubles are an array's own bytes, which spares a Python object for each number."""
    data = array.astype("<f8", copy=False).tobytes()
    head = bytearray([message.DESCRIPTOR.fields_by_name[name].number << 3 | 2])
    length = len(data)
    while length > 0x7F:
        head.append(length & 0x7F | 0x80)
        length >>= 7
    head.append(length)
    message.MergeFromString(bytes(head) + data)


@dataclass(frozen=True, kw_only=True)
class Changes:
    """Applied in this order: removes, puts, moves. `time` is the game's clock, for a history."""

    remove: Iterable[Id] = ()
    remove_where: Iterable[pb.Selection] = ()
    put: Iterable[Collider] = ()
    move: Moves | None = None
    time: float | None = None

    def __post_init__(self) -> None:
        # An iterator would be used up by the first write.
        object.__setattr__(self, "remove", several(self.remove))
        object.__setattr__(self, "remove_where", list(self.remove_where))
        object.__setattr__(self, "put", list(self.put))

    def to_message(self) -> pb.Changes:
        ids, keys = split(self.remove)
        return pb.Changes(
            remove=ids,
            remove_keys=keys,
            remove_where=list(self.remove_where),
            put=[collider.to_message() for collider in self.put],
            move=None if self.move is None else self.move.to_message(),
            time=self.time,
        )


@dataclass(frozen=True, slots=True)
class WriteReport:
    """The ids that named nothing, how many were removed, and how many lie outside the bounds."""

    unknown: list[Id] = field(default_factory=list)
    removed: int = 0
    outside: int = 0

    @staticmethod
    def from_message(report: pb.WriteReport) -> "WriteReport":
        unknown = named(report.unknown_ids, report.unknown_keys)
        return WriteReport(unknown, report.removed_count, report.outside_count)
