"""Questions to a world, for `World.query` and for steps, and their answers.

Where a query takes a shape, an id stands for that stored collider, which is then left out.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, Unpack

import numpy as np

from .colliders import Collider, Filter, Id, named, to_filter, to_ref
from .errors import QuadratError, from_status
from .shapes import Coordinates, ShapeLike, from_vector, point, to_shape, to_vector
from .v1 import query_pb2 as pb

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


@dataclass(frozen=True, kw_only=True)
class Sight:
    """Keeps what can be seen from a query's centre, past the layers in `blockers`.

    With `facing`, it looks only within `half_angle` radians of that direction.
    """

    blockers: int = 0
    facing: Coordinates | None = None
    half_angle: float = math.pi

    def to_message(self) -> pb.Sight:
        facing = None if self.facing is None else to_vector(self.facing)
        return pb.Sight(blockers=self.blockers, facing=facing, half_angle=self.half_angle)


class Options(TypedDict, total=False):
    """`at` asks the world as it was at that time on the game's clock."""

    filter: Filter | None
    at: float | None
    limit: int


class IntersectOptions(Options, total=False):
    unordered: bool
    within: bool
    bounding_boxes: bool
    sight: Sight | None


class NearestOptions(Options, total=False):
    max_distance: float | None
    sight: Sight | None


class CastOptions(Options, total=False):
    blocking: bool


class WalkSettings(TypedDict, total=False):
    """Without `up` there is no ground, as in a top-down game. `max_slope` is in radians.

    `snap` is the deepest drop that it follows, and `drop_through` passes one-way colliders.
    """

    up: Coordinates | None
    skin: float | None
    max_slope: float | None
    step_height: float
    snap: float
    drop_through: bool


class SlideOptions(Options, WalkSettings, total=False):
    pass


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
    _set_sight(query, options.get("sight"))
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
    _set_sight(query, options.get("sight"))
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
    query.slide.CopyFrom(to_slide(options))
    query.slide.motion.CopyFrom(to_vector(motion))
    _set_mover(query.slide, shape)
    return query


def to_slide(settings: WalkSettings) -> pb.Slide:
    up = settings.get("up")
    return pb.Slide(
        up=None if up is None else to_vector(up),
        skin=settings.get("skin"),
        max_slope=settings.get("max_slope"),
        step_height=settings.get("step_height"),
        snap=settings.get("snap"),
        drop_through=settings.get("drop_through", False),
    )


def check_names(options: Mapping[str, object], known: frozenset[str]) -> None:
    if unknown := options.keys() - known:
        raise TypeError(f"{min(unknown)} is not an option here; there are {sorted(known)}")


def _set_sight(query: Query, sight: Sight | None) -> None:
    if sight is not None:
        query.sight.CopyFrom(sight.to_message())


def _is_id(value: object) -> "TypeIs[Id]":
    return isinstance(value, int | str | np.integer)


def _set_mover(target: pb.Cast | pb.Slide, shape: ShapeLike | Id) -> None:
    if _is_id(shape):
        target.collider.CopyFrom(to_ref(shape))
    else:
        target.shape.CopyFrom(to_shape(shape))


def _query(detail: Detail, options: Options, known: frozenset[str]) -> Query:
    check_names(options, known)
    if detail not in _DETAILS:
        raise ValueError(f'the detail "{detail}" is none of {list(_DETAILS)}')
    filter = options.get("filter")
    return Query(
        detail=_DETAILS[detail],
        limit=options.get("limit"),
        at=options.get("at"),
        filter=to_filter(filter),
    )


@dataclass(frozen=True, slots=True)
class Hit:
    """A collider that a query found. A vector that does not apply to the query is None.

    `mtv` is the shortest move that leaves the query's shape only touching it, and `depth` is that
    move's length. `point` is where a cast first touches, and `triangle` which of a mesh's it meets.
    `part` is which of a compound's.
    """

    collider: Collider
    distance: float
    depth: float
    mtv: Vector | None
    normal: Vector | None
    point: Vector | None
    triangle: int | None
    part: int | None = None

    @property
    def id(self) -> Id:
        return self.collider.id

    @staticmethod
    def from_message(hit: pb.Hit) -> "Hit":
        return Hit(
            Collider.from_message(hit.collider),
            hit.distance,
            hit.depth,
            from_vector(hit.mtv) if hit.HasField("mtv") else None,
            from_vector(hit.normal) if hit.HasField("normal") else None,
            from_vector(hit.point) if hit.HasField("point") else None,
            hit.triangle if hit.HasField("triangle") else None,
            hit.part if hit.HasField("part") else None,
        )


@dataclass(frozen=True, slots=True)
class Result:
    """The answer to one query, as far as its detail goes. With `keep_going`, it may be an `error`.

    From `motion` to `crushed` it is a slide's.
    """

    ids: list[Id]
    hits: list[Hit]
    count: int
    any: bool
    motion: Vector
    grounded: bool
    ground: Id | None = None
    ground_normal: Vector | None = None
    crushed: bool = False
    error: QuadratError | None = None

    @staticmethod
    def from_message(result: pb.QueryResult) -> "Result":
        hits = [Hit.from_message(hit) for hit in result.hits]
        ids = [hit.id for hit in hits] if hits else named(result.ids, result.keys)
        count = result.count or len(ids)
        found = result.any or count > 0
        return Result(
            ids,
            hits,
            count,
            found,
            from_vector(result.motion),
            result.grounded,
            (result.ground_key or result.ground) if result.HasField("ground") else None,
            from_vector(result.ground_normal) if result.HasField("ground_normal") else None,
            result.crushed,
            from_status(result.error.code, result.error.message)
            if result.HasField("error")
            else None,
        )
