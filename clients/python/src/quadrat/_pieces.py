"""Cuts large requests into pieces that a node accepts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from google.protobuf.message import Message

from .changes import WriteReport, add_doubles
from .colliders import id_of
from .v1 import collider_pb2 as pb

T = TypeVar("T")

BYTES = 2 << 20

_COLUMNS = ("xy", "rotations", "orientations", "observed")


def message_size(message: Message) -> int:
    return message.ByteSize() + 5


def key_size(key: str) -> int:
    return 4 * len(key) + 5


def cut(items: Iterable[T], size: Callable[[T], int]) -> Iterator[list[T]]:
    piece: list[T] = []
    room = BYTES
    for item in items:
        needed = size(item)
        if piece and needed > room:
            yield piece
            piece, room = [], BYTES
        piece.append(item)
        room -= needed
    if piece:
        yield piece


def cut_changes(changes: pb.Changes) -> list[pb.Changes]:
    """Each collider's changes keep their order, and each piece has the time."""
    if changes.ByteSize() <= BYTES:
        return [changes]
    pieces = [
        *(pb.Changes(remove=ids) for ids in cut(changes.remove, lambda _: 10)),
        *(pb.Changes(remove_keys=keys) for keys in cut(changes.remove_keys, key_size)),
        *(pb.Changes(remove_where=where) for where in cut(changes.remove_where, message_size)),
        *(pb.Changes(put=put) for put in cut(changes.put, message_size)),
        *(pb.Changes(patch=patch) for patch in cut(changes.patch, message_size)),
        *(pb.Changes(move=moves) for moves in _cut_moves(changes.move)),
    ]
    if changes.HasField("time"):
        for piece in pieces:
            piece.time = changes.time
    return pieces


def _cut_moves(moves: pb.Moves) -> Iterator[pb.Moves]:
    count = len(moves.ids) + len(moves.keys)
    columns = {name: getattr(moves, name) for name in _COLUMNS}
    if count == 0 or any(len(column) % count for column in columns.values()):
        # The node says what is wrong with it.
        yield from [moves] if moves.ByteSize() else []
        return
    keys = list(moves.keys)
    ids = np.fromiter(map(id_of, keys) if keys else moves.ids, np.uint64, count)
    pieces = moves.ByteSize() // BYTES + 1
    if len(np.unique(ids)) < count:
        # Only within one write are a collider's fixes sorted, and all kept by a history.
        mixed = (ids * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(33)
        places = mixed.astype(np.int64) % pieces
    else:
        places = np.arange(count, dtype=np.int64) * pieces // count
    tables = {
        name: np.fromiter(column, np.float64, len(column)).reshape(count, -1)
        for name, column in columns.items()
        if column
    }
    for place in np.unique(places):
        rows = np.flatnonzero(places == place)
        piece = pb.Moves(keys=[keys[i] for i in rows]) if keys else pb.Moves(ids=ids[rows].tolist())
        for name, table in tables.items():
            add_doubles(piece, name, table[rows])
        if moves.HasField("create"):
            piece.create.CopyFrom(moves.create)
        yield piece


def sum_reports(reports: Sequence[WriteReport]) -> WriteReport:
    if len(reports) == 1:
        return reports[0]
    return WriteReport(
        sorted({name for report in reports for name in report.unknown}, key=id_of),
        sum(report.removed for report in reports),
        sum(report.outside for report in reports),
        sorted({name for report in reports for name in report.unmatched}, key=id_of),
        sorted({name for report in reports for name in report.stale}, key=id_of),
    )
