from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
SHAPE_KIND_AREA: ShapeKind
SHAPE_KIND_BOX: ShapeKind
SHAPE_KIND_CAPSULE: ShapeKind
SHAPE_KIND_CIRCLE: ShapeKind
SHAPE_KIND_COMPOUND: ShapeKind
SHAPE_KIND_CUBOID: ShapeKind
SHAPE_KIND_HULL: ShapeKind
SHAPE_KIND_MESH: ShapeKind
SHAPE_KIND_PATH: ShapeKind
SHAPE_KIND_POINT: ShapeKind
SHAPE_KIND_POLYGON: ShapeKind
SHAPE_KIND_RECT: ShapeKind
SHAPE_KIND_UNSPECIFIED: ShapeKind

class Area(_message.Message):
    __slots__ = ["parts"]
    class Part(_message.Message):
        __slots__ = ["holes", "outline"]
        HOLES_FIELD_NUMBER: _ClassVar[int]
        OUTLINE_FIELD_NUMBER: _ClassVar[int]
        holes: _containers.RepeatedCompositeFieldContainer[Polygon]
        outline: Polygon
        def __init__(self, outline: _Optional[_Union[Polygon, _Mapping]] = ..., holes: _Optional[_Iterable[_Union[Polygon, _Mapping]]] = ...) -> None: ...
    PARTS_FIELD_NUMBER: _ClassVar[int]
    parts: _containers.RepeatedCompositeFieldContainer[Area.Part]
    def __init__(self, parts: _Optional[_Iterable[_Union[Area.Part, _Mapping]]] = ...) -> None: ...

class Box(_message.Message):
    __slots__ = ["axis_x", "axis_y", "half_height", "half_width", "x", "y"]
    AXIS_X_FIELD_NUMBER: _ClassVar[int]
    AXIS_Y_FIELD_NUMBER: _ClassVar[int]
    HALF_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    HALF_WIDTH_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    axis_x: float
    axis_y: float
    half_height: float
    half_width: float
    x: float
    y: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., axis_x: _Optional[float] = ..., axis_y: _Optional[float] = ..., half_width: _Optional[float] = ..., half_height: _Optional[float] = ...) -> None: ...

class Capsule(_message.Message):
    __slots__ = ["radius", "x1", "x2", "y1", "y2", "z1", "z2"]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    X1_FIELD_NUMBER: _ClassVar[int]
    X2_FIELD_NUMBER: _ClassVar[int]
    Y1_FIELD_NUMBER: _ClassVar[int]
    Y2_FIELD_NUMBER: _ClassVar[int]
    Z1_FIELD_NUMBER: _ClassVar[int]
    Z2_FIELD_NUMBER: _ClassVar[int]
    radius: float
    x1: float
    x2: float
    y1: float
    y2: float
    z1: float
    z2: float
    def __init__(self, x1: _Optional[float] = ..., y1: _Optional[float] = ..., x2: _Optional[float] = ..., y2: _Optional[float] = ..., radius: _Optional[float] = ..., z1: _Optional[float] = ..., z2: _Optional[float] = ...) -> None: ...

class Circle(_message.Message):
    __slots__ = ["higher", "radius", "x", "y"]
    HIGHER_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    higher: _containers.RepeatedScalarFieldContainer[float]
    radius: float
    x: float
    y: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., radius: _Optional[float] = ..., higher: _Optional[_Iterable[float]] = ...) -> None: ...

class Compound(_message.Message):
    __slots__ = ["parts"]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    parts: _containers.RepeatedCompositeFieldContainer[Shape]
    def __init__(self, parts: _Optional[_Iterable[_Union[Shape, _Mapping]]] = ...) -> None: ...

class Cuboid(_message.Message):
    __slots__ = ["center", "half_extents", "rotation"]
    CENTER_FIELD_NUMBER: _ClassVar[int]
    HALF_EXTENTS_FIELD_NUMBER: _ClassVar[int]
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    center: Vector
    half_extents: Vector
    rotation: Quaternion
    def __init__(self, center: _Optional[_Union[Vector, _Mapping]] = ..., half_extents: _Optional[_Union[Vector, _Mapping]] = ..., rotation: _Optional[_Union[Quaternion, _Mapping]] = ...) -> None: ...

class Hull(_message.Message):
    __slots__ = ["xyz"]
    XYZ_FIELD_NUMBER: _ClassVar[int]
    xyz: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, xyz: _Optional[_Iterable[float]] = ...) -> None: ...

class Mesh(_message.Message):
    __slots__ = ["triangles", "xyz"]
    TRIANGLES_FIELD_NUMBER: _ClassVar[int]
    XYZ_FIELD_NUMBER: _ClassVar[int]
    triangles: _containers.RepeatedScalarFieldContainer[int]
    xyz: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, xyz: _Optional[_Iterable[float]] = ..., triangles: _Optional[_Iterable[int]] = ...) -> None: ...

class Path(_message.Message):
    __slots__ = ["radius", "xy"]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    XY_FIELD_NUMBER: _ClassVar[int]
    radius: float
    xy: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, xy: _Optional[_Iterable[float]] = ..., radius: _Optional[float] = ...) -> None: ...

class Point(_message.Message):
    __slots__ = ["higher", "x", "y"]
    HIGHER_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    higher: _containers.RepeatedScalarFieldContainer[float]
    x: float
    y: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., higher: _Optional[_Iterable[float]] = ...) -> None: ...

class Polygon(_message.Message):
    __slots__ = ["xy"]
    XY_FIELD_NUMBER: _ClassVar[int]
    xy: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, xy: _Optional[_Iterable[float]] = ...) -> None: ...

class Quaternion(_message.Message):
    __slots__ = ["w", "x", "y", "z"]
    W_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    Z_FIELD_NUMBER: _ClassVar[int]
    w: float
    x: float
    y: float
    z: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., z: _Optional[float] = ..., w: _Optional[float] = ...) -> None: ...

class Rect(_message.Message):
    __slots__ = ["max_x", "max_y", "min_x", "min_y"]
    MAX_X_FIELD_NUMBER: _ClassVar[int]
    MAX_Y_FIELD_NUMBER: _ClassVar[int]
    MIN_X_FIELD_NUMBER: _ClassVar[int]
    MIN_Y_FIELD_NUMBER: _ClassVar[int]
    max_x: float
    max_y: float
    min_x: float
    min_y: float
    def __init__(self, min_x: _Optional[float] = ..., min_y: _Optional[float] = ..., max_x: _Optional[float] = ..., max_y: _Optional[float] = ...) -> None: ...

class Shape(_message.Message):
    __slots__ = ["area", "box", "capsule", "circle", "compound", "cuboid", "hull", "mesh", "path", "point", "polygon", "rect"]
    AREA_FIELD_NUMBER: _ClassVar[int]
    BOX_FIELD_NUMBER: _ClassVar[int]
    CAPSULE_FIELD_NUMBER: _ClassVar[int]
    CIRCLE_FIELD_NUMBER: _ClassVar[int]
    COMPOUND_FIELD_NUMBER: _ClassVar[int]
    CUBOID_FIELD_NUMBER: _ClassVar[int]
    HULL_FIELD_NUMBER: _ClassVar[int]
    MESH_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    POINT_FIELD_NUMBER: _ClassVar[int]
    POLYGON_FIELD_NUMBER: _ClassVar[int]
    RECT_FIELD_NUMBER: _ClassVar[int]
    area: Area
    box: Box
    capsule: Capsule
    circle: Circle
    compound: Compound
    cuboid: Cuboid
    hull: Hull
    mesh: Mesh
    path: Path
    point: Point
    polygon: Polygon
    rect: Rect
    def __init__(self, point: _Optional[_Union[Point, _Mapping]] = ..., circle: _Optional[_Union[Circle, _Mapping]] = ..., rect: _Optional[_Union[Rect, _Mapping]] = ..., box: _Optional[_Union[Box, _Mapping]] = ..., capsule: _Optional[_Union[Capsule, _Mapping]] = ..., polygon: _Optional[_Union[Polygon, _Mapping]] = ..., area: _Optional[_Union[Area, _Mapping]] = ..., path: _Optional[_Union[Path, _Mapping]] = ..., compound: _Optional[_Union[Compound, _Mapping]] = ..., cuboid: _Optional[_Union[Cuboid, _Mapping]] = ..., hull: _Optional[_Union[Hull, _Mapping]] = ..., mesh: _Optional[_Union[Mesh, _Mapping]] = ...) -> None: ...

class Vector(_message.Message):
    __slots__ = ["x", "y", "z"]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    Z_FIELD_NUMBER: _ClassVar[int]
    x: float
    y: float
    z: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., z: _Optional[float] = ...) -> None: ...

class ShapeKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
