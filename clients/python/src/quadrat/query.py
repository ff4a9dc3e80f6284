"""Questions to a world, for `World.query` and for steps, and their answers.

Where a query takes a shape, an id stands for that stored collider, which is then left out.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, Unpack

import numpy as np

from .colliders import Collider, Filter, Id, named, to_filter, to_ref
from .shapes import Coordinates, ShapeLike, point, to_shape, to_vector
from .v1 import query_pb2 as pb
from .v1 import shape_pb2

if TYPE_CHECKING:
    from typing_extensions import TypeIs

Query: TypeAlias = pb.Query
Vector: TypeAlias = tuple[float, float, float]
Detail: TypeAlias = Literal["ids", "hits", "count", "any"]

_DETAILS = {
    "ids": pb.DETAIL_UNSPECIFIED,
    "hits": pb.DETAIL_HITS,
    "count": pb.DETAIL_COUNT,
    "any": pb.DETAIL_ANY,
}


class Options(TypedDict, total=False):
    """`at` asks the world as it was at that time on the game's clock."""

    filter: Filter | None
    at: float | None
    limit: int


class IntersectOptions(Options, total=False):
    unordered: bool
    within: bool
    bounding_boxes: bool


class NearestOptions(Options, total=False):
    max_distance: float | None


class CastOptions(Options, total=False):
    blocking: bool


class SlideOptions(Options, total=False):
    """Without `up` there is no ground, as in a top-down game. `max_slope` is in radians."""

    up: Coordinates | None
    skin: float | None
    max_slope: float | None
    step_height: float


def intersect(
    shape: ShapeLike | Id, detail: Detail = "ids", **options: Unpack[IntersectOptions]
) -> Query:
    """What touches a shape, by priority and then by id."""
    query = _query(detail, options, IntersectOptions.__optional_keys__)
    if _is_id(shape):
        query.intersect_collider.CopyFrom(to_ref(shape))
    else:
        query.intersect.CopyFrom(to_shape(shape))
    query.unordered = options.get("unordered", False)
    query.within = options.get("within", False)
    query.bounding_boxes = options.get("bounding_boxes", False)
    return query


def nearest(
    origin: Coordinates | Id, detail: Detail = "hits", **options: Unpack[NearestOptions]
) -> Query:
    """The nearest colliders: one, or `limit`."""
    query = _query(detail, options, NearestOptions.__optional_keys__)
    query.nearest.CopyFrom(pb.Nearest(max_distance=options.get("max_distance")))
    if _is_id(origin):
        query.nearest.collider.CopyFrom(to_ref(origin))
    else:
        query.nearest.point.CopyFrom(point(*origin).point)
    return query


def cast(
    shape: ShapeLike | Id,
    motion: Coordinates,
    detail: Detail = "hits",
    **options: Unpack[CastOptions],
) -> Query:
    """What a shape meets on its way, in order. With a point it is a ray."""
    query = _query(detail, options, CastOptions.__optional_keys__)
    query.cast.CopyFrom(pb.Cast(motion=to_vector(motion), blocking=options.get("blocking", False)))
    _set_mover(query.cast, shape)
    return query


def slide(
    shape: ShapeLike | Id,
    motion: Coordinates,
    detail: Detail = "ids",
    **options: Unpack[SlideOptions],
) -> Query:
    """How far a character gets if it slides along what it meets. It changes nothing."""
    query = _query(detail, options, SlideOptions.__optional_keys__)
    up = options.get("up")
    query.slide.CopyFrom(
        pb.Slide(
            motion=to_vector(motion),
            up=None if up is None else to_vector(up),
            skin=options.get("skin"),
            max_slope=options.get("max_slope"),
            step_height=options.get("step_height"),
        )
    )
    _set_mover(query.slide, shape)
    return query


def _is_id(value: object) -> "TypeIs[Id]":
    return isinstance(value, int | str | np.integer)


def _set_mover(target: pb.Cast | pb.Slide, shape: ShapeLike | Id) -> None:
    if _is_id(shape):
        target.collider.CopyFrom(to_ref(shape))
    else:
        target.shape.CopyFrom(to_shape(shape))


def _query(detail: Detail, options: Options, known: frozenset[str]) -> Query:
    if unknown := options.keys() - known:
        raise TypeError(f"{min(unknown)} is not an option here; there are {sorted(known)}")
    if detail not in _DETAILS:
        raise ValueError(f'the detail "{detail}" is none of {list(_DETAILS)}')
    filter = options.get("filter")
    return Query(
        detail=_DETAILS[detail],
        limit=options.get("limit"),
        at=options.get("at"),
        filter=to_filter(filter),
    )


def _vector(vector: shape_pb2.Vector) -> Vector:
    return vector.x, vector.y, vector.z


@dataclass(frozen=True, slots=True)
class Hit:
    """A collider that a query found. A vector that does not apply to the query is None.

    `mtv` is the shortest move that leaves the query's shape only touching it, and `depth` is that
    move's length. `point` is where a cast first touches, and `triangle` which of a mesh's it meets.
    """

    collider: Collider
    distance: float
    depth: float
    mtv: Vector | None
    normal: Vector | None
    point: Vector | None
    triangle: int | None

    @property
    def id(self) -> Id:
        return self.collider.id

    @staticmethod
    def from_message(hit: pb.Hit) -> "Hit":
        return Hit(
            Collider.from_message(hit.collider),
            hit.distance,
            hit.depth,
            _vector(hit.mtv) if hit.HasField("mtv") else None,
            _vector(hit.normal) if hit.HasField("normal") else None,
            _vector(hit.point) if hit.HasField("point") else None,
            hit.triangle if hit.HasField("triangle") else None,
        )


@dataclass(frozen=True, slots=True)
class Result:
    """The answer to one query, as far as its detail goes. `motion` and `grounded` are a slide's."""

    ids: list[Id]
    hits: list[Hit]
    count: int
    any: bool
    motion: Vector
    grounded: bool

    @staticmethod
    def from_message(result: pb.QueryResult) -> "Result":
        hits = [Hit.from_message(hit) for hit in result.hits]
        ids = [hit.id for hit in hits] if hits else named(result.ids, result.keys)
        count = result.count or len(ids)
        found = result.any or count > 0
        return Result(ids, hits, count, found, _vector(result.motion), result.grounded)
