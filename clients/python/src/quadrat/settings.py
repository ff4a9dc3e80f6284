"""The settings of a world."""

from typing import Any, Literal, TypedDict

from .shapes import Coordinates, to_rect
from .v1 import world_service_pb2 as pb


class Layout(TypedDict, total=False):
    """What can be changed later. `depth` makes the tree fixed; `capacity` or `max_depth` adaptive.

    `history` is how far back queries can ask, on the game's clock.
    """

    bounds: Coordinates
    depth: int
    capacity: int
    max_depth: int
    first_split_axis: Literal["auto", "x", "y"]
    history: float


class Settings(Layout, total=False):
    """A planar world, the default, needs `bounds`: min_x, min_y, max_x and max_y.

    A world with `copy_of` starts with that world's colliders, and has its space, bounds, dimensions
    and up axis. One with `idle_seconds` is deleted once nothing has used it for so long.
    """

    space: Literal["planar", "geographic"]
    dimensions: int
    up_axis: Literal["y", "z"]
    durability: Literal["sync", "relaxed", "memory"]
    idle_seconds: float
    copy_of: str


_ENUMS = {
    "first_split_axis": "SPLIT_AXIS_",
    "space": "SPACE_",
    "up_axis": "UP_AXIS_",
    "durability": "DURABILITY_",
}


def to_fields(settings: Layout) -> dict[str, Any]:
    """As World and UpdateWorldRequest take them. Those refuse an unknown name or value."""
    fields: dict[str, Any] = dict(settings)
    if "bounds" in fields:
        fields["bounds"] = to_rect(fields["bounds"])
    if adaptive := {name: fields.pop(name) for name in ("capacity", "max_depth") if name in fields}:
        fields["adaptive"] = pb.Adaptive(**adaptive)
    for name in _ENUMS.keys() & fields:
        fields[name] = _ENUMS[name] + fields[name].upper()
    return fields
