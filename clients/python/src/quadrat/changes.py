"""Writes, and what they did."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .colliders import Collider, Id, Template, named, several, split, to_ref, to_struct
from .shapes import ShapeLike, to_shape
from .v1 import collider_pb2 as pb

Times: TypeAlias = ArrayLike | datetime | Sequence[datetime]
"""Seconds since 1970, datetimes with a time zone, or NumPy's datetime64 in UTC."""


@dataclass(frozen=True)
class Moves:
    """New centres, a row for each id. A collider that is listed twice goes through both places.

    The ids are all numbers or all keys. `rotations` has an angle in radians for each, and in three
    dimensions `orientations` has a quaternion x, y, z, w.

    With `observed`, a collider's fixes are taken in the order of these times. One that is not later
    than its last is dropped, and reported as `stale`. With `create`, an unknown id is put.
    """

    ids: Sequence[Id] | NDArray[Any]
    positions: ArrayLike
    rotations: ArrayLike | None = None
    orientations: ArrayLike | None = None
    _: KW_ONLY
    observed: Times | None = None
    create: Template | None = None

    def to_message(self) -> pb.Moves:
        message = pb.Moves()
        add_ids(message, self.ids, "a move")
        add_rows(message, "xy", self.positions, "positions")
        if self.rotations is not None:
            add_rows(message, "rotations", self.rotations, "rotations")
        if self.orientations is not None:
            add_rows(message, "orientations", self.orientations, "orientations")
        if self.observed is not None:
            add_rows(message, "observed", _seconds(self.observed), "observed")
        if self.create is not None:
            if not isinstance(self.create, Template):
                raise TypeError(f"create takes a Template, not {self.create!r:.80}")
            message.create.CopyFrom(self.create.to_message())
        return message


def _seconds(times: Times) -> ArrayLike:
    array = np.asarray(times)
    if array.dtype.kind == "M":
        # As plain numbers they would count in the array's own unit, such as minutes.
        seconds: ArrayLike = (array - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        return seconds
    if array.dtype.kind == "O":
        return [_timestamp(each) if isinstance(each, datetime) else each for each in array.flat]
    return array


def _timestamp(time: datetime) -> float:
    if time.utcoffset() is None:
        raise ValueError(f"the observed time {time} has no time zone")
    return time.timestamp()


def add_ids(message: Any, names: Sequence[Id] | NDArray[Any], what: str) -> None:
    if isinstance(names, np.ndarray) and names.dtype.kind in "iu" and names.ndim == 1:
        if names.size and names.min() < 0:
            raise ValueError(f"the id {names.min()} is not within 0 to 2**64 - 1")
        message.ids.extend(names.tolist())
        return
    ids, keys = split(names)
    if ids and keys:
        raise ValueError(f"the ids of {what} must be all numbers or all keys; see id_of")
    message.ids.extend(ids)
    message.keys.extend(keys)


def add_rows(message: Any, name: str, values: ArrayLike, label: str) -> None:
    """Fills a column that has a row for each of the message's ids."""
    array = np.asarray(values, dtype="<f8")
    count = len(message.ids) + len(message.keys)
    if array.ndim > 1 and len(array) != count:
        raise ValueError(f"{label} has {len(array)} rows for {count} ids")
    add_doubles(message, name, array)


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


@dataclass(frozen=True)
class Patch:
    """Changes part of a collider. `set` and `unset` name top-level properties.

    It applies only if the properties in `expect` have those values, or if all of `set` holds
    already. A new `shape` is placed at the old centre.
    """

    id: Id
    _: KW_ONLY
    set: Mapping[str, Any] | None = None
    unset: Collection[str] = ()
    expect: Mapping[str, Any] | None = None
    layers: int | None = None
    mask: int | None = None
    shape: ShapeLike | None = None

    def to_message(self) -> pb.Patch:
        if isinstance(self.unset, str):
            raise TypeError(f'unset takes several names, not the one name "{self.unset}"')
        return pb.Patch(
            collider=to_ref(self.id),
            set=None if self.set is None else to_struct(self.set),
            unset=list(self.unset),
            expect=None if self.expect is None else to_struct(self.expect),
            layers=self.layers,
            mask=self.mask,
            shape=None if self.shape is None else to_shape(self.shape),
        )


@dataclass(frozen=True, kw_only=True)
class Changes:
    """Applied in this order: removes, puts, patches, moves. `time` is the game's clock."""

    remove: Iterable[Id] = ()
    remove_where: Iterable[pb.Selection] = ()
    put: Iterable[Collider] = ()
    patch: Iterable[Patch] = ()
    move: Moves | None = None
    time: float | None = None

    def __post_init__(self) -> None:
        # An iterator would be used up by the first write.
        object.__setattr__(self, "remove", several(self.remove))
        object.__setattr__(self, "remove_where", list(self.remove_where))
        object.__setattr__(self, "put", list(self.put))
        object.__setattr__(self, "patch", list(self.patch))

    def to_message(self) -> pb.Changes:
        ids, keys = split(self.remove)
        return pb.Changes(
            remove=ids,
            remove_keys=keys,
            remove_where=list(self.remove_where),
            put=[collider.to_message() for collider in self.put],
            patch=[patch.to_message() for patch in self.patch],
            move=None if self.move is None else self.move.to_message(),
            time=self.time,
        )


@dataclass(frozen=True, slots=True)
class WriteReport:
    """The ids that named nothing, how many were removed, and how many lie outside the bounds.

    `unmatched` has the ids of the patches whose `expect` failed. `stale` has those with a fix that
    was dropped as late or repeated, which includes the fixes of a write that had to be sent again.
    """

    unknown: list[Id] = field(default_factory=list)
    removed: int = 0
    outside: int = 0
    unmatched: list[Id] = field(default_factory=list)
    stale: list[Id] = field(default_factory=list)

    @staticmethod
    def from_message(report: pb.WriteReport) -> "WriteReport":
        unknown = named(report.unknown_ids, report.unknown_keys)
        unmatched = named(report.unmatched_ids, report.unmatched_keys)
        stale = named(report.stale_ids, report.stale_keys)
        return WriteReport(unknown, report.removed_count, report.outside_count, unmatched, stale)
