"""Characters that a step moves, and where they ended."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .changes import add_ids, add_rows
from .colliders import Filter, Id, named, to_filter
from .query import WalkSettings, check_names, to_slide
from .v1 import query_pb2 as pb


class Walks:
    """Slides that move their colliders, in this order. The ids are all numbers or all keys.

    `starts` has a centre for each, and `motions` a vector. The settings are those of a slide.
    Only what passes `filter` stops, carries or pushes them. They still make contacts with the rest.
    """

    def __init__(
        self,
        ids: Sequence[Id] | NDArray[Any],
        starts: ArrayLike,
        motions: ArrayLike,
        *,
        filter: Filter | None = None,
        **settings: Unpack[WalkSettings],
    ) -> None:
        check_names(settings, WalkSettings.__optional_keys__)
        self.ids = ids
        self.starts = starts
        self.motions = motions
        self.filter = filter
        self.settings = settings

    def to_message(self) -> pb.Walks:
        message = pb.Walks(settings=to_slide(self.settings), filter=to_filter(self.filter))
        add_ids(message, self.ids, "walks")
        add_rows(message, "from", self.starts, "starts")
        add_rows(message, "motions", self.motions, "motions")
        return message


@dataclass(frozen=True, slots=True, eq=False)
class Walked:
    """A row for each walker. `to` has the next tick's starts.

    For one that is not grounded, `ground` has None and `ground_normals` has zeros.
    """

    to: NDArray[np.float64]
    grounded: NDArray[np.bool_]
    crushed: NDArray[np.bool_]
    ground: list[Id | None]
    ground_normals: NDArray[np.float64]

    @staticmethod
    def from_message(walked: pb.Walked) -> "Walked":
        count = len(walked.grounded)
        rows = count, len(walked.to) // max(1, count)
        grounds = zip(named(walked.ground, walked.ground_keys), walked.grounded, strict=True)
        return Walked(
            np.fromiter(walked.to, np.float64).reshape(rows),
            np.fromiter(walked.grounded, np.bool_),
            np.fromiter(walked.crushed, np.bool_),
            [ground if grounded else None for ground, grounded in grounds],
            np.fromiter(walked.ground_normals, np.float64).reshape(rows),
        )
