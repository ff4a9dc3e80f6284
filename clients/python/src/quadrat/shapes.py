"""Shapes. In a geographic world x is longitude, y is latitude, and lengths are metres."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .v1 import shape_pb2 as pb

Shape: TypeAlias = pb.Shape
Coordinates: TypeAlias = Sequence[float] | NDArray[Any]


class HasGeoInterface(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


ShapeLike: TypeAlias = Shape | HasGeoInterface | Mapping[str, Any]


def point(x: float, y: float, *higher: float) -> Shape:
    return Shape(point=pb.Point(x=x, y=y, higher=higher))


def circle(x: float, y: float, radius: float) -> Shape:
    return Shape(circle=pb.Circle(x=x, y=y, radius=radius))


def sphere(center: Coordinates, radius: float) -> Shape:
    x, y, *higher = center
    return Shape(circle=pb.Circle(x=x, y=y, higher=higher, radius=radius))


def rect(min_x: float, min_y: float, max_x: float, max_y: float) -> Shape:
    return Shape(rect=to_rect((min_x, min_y, max_x, max_y)))


def box(x: float, y: float, half_width: float, half_height: float, angle: float = 0) -> Shape:
    """A rectangle around (x, y), turned by an angle in radians."""
    turned = pb.Box(x=x, y=y, half_width=half_width, half_height=half_height)
    turned.axis_x, turned.axis_y = math.cos(angle), math.sin(angle)
    return Shape(box=turned)


def capsule(start: Coordinates, end: Coordinates, radius: float) -> Shape:
    a, b = to_vector(start), to_vector(end)
    return Shape(capsule=pb.Capsule(x1=a.x, y1=a.y, z1=a.z, x2=b.x, y2=b.y, z2=b.z, radius=radius))


def polygon(outline: ArrayLike, *holes: ArrayLike) -> Shape:
    """Each ring is rows of x and y. It may be concave, and closed or not."""
    if holes:
        return Shape(area=pb.Area(parts=[_part([outline, *holes])]))
    return Shape(polygon=pb.Polygon(xy=_flat(outline, 2)))


def path(points: ArrayLike, radius: float = 0) -> Shape:
    """All within a radius of a line through the points."""
    return Shape(path=pb.Path(xy=_flat(points, 2), radius=radius))


def compound(*parts: ShapeLike) -> Shape:
    """Several shapes as one collider. A part that is a compound gives its own parts."""
    shapes = [to_shape(part) for part in parts]
    flat = [each for shape in shapes for each in shape.compound.parts or [shape]]
    return Shape(compound=pb.Compound(parts=flat))


def cuboid(
    center: Coordinates, half_extents: Coordinates, rotation: Coordinates = (0, 0, 0, 1)
) -> Shape:
    """The rotation is a quaternion x, y, z, w."""
    x, y, z, w = rotation
    return Shape(
        cuboid=pb.Cuboid(
            center=to_vector(center),
            half_extents=to_vector(half_extents),
            rotation=pb.Quaternion(x=x, y=y, z=z, w=w),
        )
    )


def hull(points: ArrayLike) -> Shape:
    """The convex hull of rows of x, y and z."""
    return Shape(hull=pb.Hull(xyz=_flat(points, 3)))


def mesh(vertices: ArrayLike, triangles: ArrayLike) -> Shape:
    """Takes rows of x, y and z, and rows of three indices."""
    return Shape(mesh=pb.Mesh(xyz=_flat(vertices, 3), triangles=np.ravel(triangles).tolist()))


def feature_properties(shape: ShapeLike) -> Mapping[str, Any]:
    geo = getattr(shape, "__geo_interface__", shape)
    if isinstance(geo, Mapping) and geo.get("type") == "Feature":
        return geo.get("properties") or {}
    return {}


def to_shape(shape: ShapeLike) -> Shape:
    """Takes a shape, GeoJSON, or anything with `__geo_interface__`. Only a point keeps its z."""
    if isinstance(shape, Shape):
        return shape
    geo = getattr(shape, "__geo_interface__", shape)
    if not isinstance(geo, Mapping) or "type" not in geo:
        raise TypeError(f"expected a shape, GeoJSON or __geo_interface__, not {shape!r:.80}")
    kind = geo["type"]
    field = _CONTENTS.get(kind, "coordinates")
    parts = geo.get(field)
    if parts is None or len(parts) == 0:
        raise ValueError(f"the {kind} has no {field}")
    match kind:
        case "Point":
            return point(*parts)
        case "LineString" | "LinearRing":
            return path(_ground(parts))
        case "Polygon":
            return polygon(*map(_ground, parts))
        case "MultiPoint":
            return compound(*(point(*each) for each in parts))
        case "MultiLineString":
            return compound(*(path(_ground(line)) for line in parts))
        case "MultiPolygon":
            return Shape(area=pb.Area(parts=[_part(list(map(_ground, each))) for each in parts]))
        case "Feature":
            return to_shape(parts)
        case "GeometryCollection" | "FeatureCollection":
            return compound(*parts)
    raise ValueError(f'"{kind}" is not a GeoJSON type')


def to_vector(coordinates: Coordinates) -> pb.Vector:
    if len(coordinates) not in (2, 3):
        raise ValueError(f"a vector has 2 or 3 numbers, not {len(coordinates)}")
    x, y, *z = coordinates
    return pb.Vector(x=x, y=y, z=z[0] if z else 0)


def from_vector(vector: pb.Vector) -> tuple[float, float, float]:
    return vector.x, vector.y, vector.z


def to_rect(bounds: Coordinates) -> pb.Rect:
    if len(bounds) != 4:
        raise ValueError(f"bounds are min_x, min_y, max_x and max_y, not {len(bounds)} numbers")
    return pb.Rect(min_x=bounds[0], min_y=bounds[1], max_x=bounds[2], max_y=bounds[3])


_CONTENTS = {
    "Feature": "geometry",
    "FeatureCollection": "features",
    "GeometryCollection": "geometries",
}


def _ground(positions: Sequence[Sequence[float]]) -> list[Sequence[float]]:
    return [position[:2] for position in positions]


def _part(rings: Sequence[ArrayLike]) -> pb.Area.Part:
    outline, *holes = (pb.Polygon(xy=_flat(ring, 2)) for ring in rings)
    return pb.Area.Part(outline=outline, holes=holes)


def _flat(rows: ArrayLike, width: int) -> list[float]:
    array = np.asarray(rows, dtype=np.float64)
    if array.ndim > 1 and array.shape[1:] != (width,):
        raise ValueError(f"expected rows of {width} numbers, not an array of shape {array.shape}")
    flat: list[float] = array.ravel().tolist()
    return flat
