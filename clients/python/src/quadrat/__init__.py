"""The client of Quadrat, a live spatial index. Start at `connect`, or at `aio.connect`."""

from . import aio, query
from .blocking import Client, Feed, Stepper, Watch, WatchGroup, World, connect, step_all
from .changes import Changes, Moves, Patch, WriteReport
from .clustering import Dbscan, HeatMap, Level, MapCluster, MapOptions, OpenedCluster
from .colliders import Collider, Filter, Id, Range, Template, id_of, selection
from .errors import QuadratError, StatusCode
from .feeds import Event
from .query import Hit, Result, Sight
from .shapes import (
    Shape,
    ShapeLike,
    box,
    capsule,
    circle,
    compound,
    cuboid,
    hull,
    mesh,
    path,
    point,
    polygon,
    rect,
    sphere,
    to_shape,
)
from .steps import Contact, ContactOptions, Step, Tick
from .walks import Walked, Walks
from .watches import Update

__all__ = [
    "Changes",
    "Client",
    "Collider",
    "Contact",
    "ContactOptions",
    "Dbscan",
    "Event",
    "Feed",
    "Filter",
    "HeatMap",
    "Hit",
    "Id",
    "Level",
    "MapCluster",
    "MapOptions",
    "Moves",
    "OpenedCluster",
    "Patch",
    "QuadratError",
    "Range",
    "Result",
    "Shape",
    "ShapeLike",
    "Sight",
    "StatusCode",
    "Step",
    "Stepper",
    "Template",
    "Tick",
    "Update",
    "Walked",
    "Walks",
    "Watch",
    "WatchGroup",
    "World",
    "WriteReport",
    "aio",
    "box",
    "capsule",
    "circle",
    "compound",
    "connect",
    "cuboid",
    "hull",
    "id_of",
    "mesh",
    "path",
    "point",
    "polygon",
    "query",
    "rect",
    "selection",
    "sphere",
    "step_all",
    "to_shape",
]
