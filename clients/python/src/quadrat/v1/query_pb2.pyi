from quadrat.v1 import collider_pb2 as _collider_pb2
from quadrat.v1 import shape_pb2 as _shape_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
DETAIL_ANY: Detail
DETAIL_COUNT: Detail
DETAIL_HITS: Detail
DETAIL_UNSPECIFIED: Detail

class Cast(_message.Message):
    __slots__ = ["blocking", "collider", "motion", "shape"]
    BLOCKING_FIELD_NUMBER: _ClassVar[int]
    COLLIDER_FIELD_NUMBER: _ClassVar[int]
    MOTION_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    blocking: bool
    collider: _collider_pb2.ColliderRef
    motion: _shape_pb2.Vector
    shape: _shape_pb2.Shape
    def __init__(self, shape: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., motion: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., collider: _Optional[_Union[_collider_pb2.ColliderRef, _Mapping]] = ..., blocking: bool = ...) -> None: ...

class Error(_message.Message):
    __slots__ = ["code", "message"]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: int
    message: str
    def __init__(self, code: _Optional[int] = ..., message: _Optional[str] = ...) -> None: ...

class Hit(_message.Message):
    __slots__ = ["collider", "depth", "distance", "mtv", "normal", "part", "point", "triangle"]
    COLLIDER_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_FIELD_NUMBER: _ClassVar[int]
    MTV_FIELD_NUMBER: _ClassVar[int]
    NORMAL_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    POINT_FIELD_NUMBER: _ClassVar[int]
    TRIANGLE_FIELD_NUMBER: _ClassVar[int]
    collider: _collider_pb2.Collider
    depth: float
    distance: float
    mtv: _shape_pb2.Vector
    normal: _shape_pb2.Vector
    part: int
    point: _shape_pb2.Vector
    triangle: int
    def __init__(self, collider: _Optional[_Union[_collider_pb2.Collider, _Mapping]] = ..., distance: _Optional[float] = ..., mtv: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., normal: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., depth: _Optional[float] = ..., point: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., triangle: _Optional[int] = ..., part: _Optional[int] = ...) -> None: ...

class Nearest(_message.Message):
    __slots__ = ["collider", "max_distance", "point"]
    COLLIDER_FIELD_NUMBER: _ClassVar[int]
    MAX_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    POINT_FIELD_NUMBER: _ClassVar[int]
    collider: _collider_pb2.ColliderRef
    max_distance: float
    point: _shape_pb2.Point
    def __init__(self, point: _Optional[_Union[_shape_pb2.Point, _Mapping]] = ..., collider: _Optional[_Union[_collider_pb2.ColliderRef, _Mapping]] = ..., max_distance: _Optional[float] = ...) -> None: ...

class Query(_message.Message):
    __slots__ = ["at", "bounding_boxes", "cast", "detail", "filter", "intersect", "intersect_collider", "limit", "nearest", "sight", "slide", "unordered", "within"]
    AT_FIELD_NUMBER: _ClassVar[int]
    BOUNDING_BOXES_FIELD_NUMBER: _ClassVar[int]
    CAST_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    INTERSECT_COLLIDER_FIELD_NUMBER: _ClassVar[int]
    INTERSECT_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    NEAREST_FIELD_NUMBER: _ClassVar[int]
    SIGHT_FIELD_NUMBER: _ClassVar[int]
    SLIDE_FIELD_NUMBER: _ClassVar[int]
    UNORDERED_FIELD_NUMBER: _ClassVar[int]
    WITHIN_FIELD_NUMBER: _ClassVar[int]
    at: float
    bounding_boxes: bool
    cast: Cast
    detail: Detail
    filter: _collider_pb2.Filter
    intersect: _shape_pb2.Shape
    intersect_collider: _collider_pb2.ColliderRef
    limit: int
    nearest: Nearest
    sight: Sight
    slide: Slide
    unordered: bool
    within: bool
    def __init__(self, intersect: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., nearest: _Optional[_Union[Nearest, _Mapping]] = ..., intersect_collider: _Optional[_Union[_collider_pb2.ColliderRef, _Mapping]] = ..., cast: _Optional[_Union[Cast, _Mapping]] = ..., slide: _Optional[_Union[Slide, _Mapping]] = ..., limit: _Optional[int] = ..., unordered: bool = ..., detail: _Optional[_Union[Detail, str]] = ..., filter: _Optional[_Union[_collider_pb2.Filter, _Mapping]] = ..., bounding_boxes: bool = ..., at: _Optional[float] = ..., within: bool = ..., sight: _Optional[_Union[Sight, _Mapping]] = ...) -> None: ...

class QueryResult(_message.Message):
    __slots__ = ["any", "count", "crushed", "error", "ground", "ground_key", "ground_normal", "grounded", "hits", "ids", "keys", "motion"]
    ANY_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    CRUSHED_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    GROUNDED_FIELD_NUMBER: _ClassVar[int]
    GROUND_FIELD_NUMBER: _ClassVar[int]
    GROUND_KEY_FIELD_NUMBER: _ClassVar[int]
    GROUND_NORMAL_FIELD_NUMBER: _ClassVar[int]
    HITS_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    KEYS_FIELD_NUMBER: _ClassVar[int]
    MOTION_FIELD_NUMBER: _ClassVar[int]
    any: bool
    count: int
    crushed: bool
    error: Error
    ground: int
    ground_key: str
    ground_normal: _shape_pb2.Vector
    grounded: bool
    hits: _containers.RepeatedCompositeFieldContainer[Hit]
    ids: _containers.RepeatedScalarFieldContainer[int]
    keys: _containers.RepeatedScalarFieldContainer[str]
    motion: _shape_pb2.Vector
    def __init__(self, ids: _Optional[_Iterable[int]] = ..., hits: _Optional[_Iterable[_Union[Hit, _Mapping]]] = ..., count: _Optional[int] = ..., any: bool = ..., motion: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., grounded: bool = ..., keys: _Optional[_Iterable[str]] = ..., ground: _Optional[int] = ..., ground_normal: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., crushed: bool = ..., error: _Optional[_Union[Error, _Mapping]] = ..., ground_key: _Optional[str] = ...) -> None: ...

class Sight(_message.Message):
    __slots__ = ["blockers", "facing", "half_angle"]
    BLOCKERS_FIELD_NUMBER: _ClassVar[int]
    FACING_FIELD_NUMBER: _ClassVar[int]
    HALF_ANGLE_FIELD_NUMBER: _ClassVar[int]
    blockers: int
    facing: _shape_pb2.Vector
    half_angle: float
    def __init__(self, facing: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., half_angle: _Optional[float] = ..., blockers: _Optional[int] = ...) -> None: ...

class Slide(_message.Message):
    __slots__ = ["collider", "drop_through", "max_slope", "motion", "shape", "skin", "snap", "step_height", "up"]
    COLLIDER_FIELD_NUMBER: _ClassVar[int]
    DROP_THROUGH_FIELD_NUMBER: _ClassVar[int]
    MAX_SLOPE_FIELD_NUMBER: _ClassVar[int]
    MOTION_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    SKIN_FIELD_NUMBER: _ClassVar[int]
    SNAP_FIELD_NUMBER: _ClassVar[int]
    STEP_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    UP_FIELD_NUMBER: _ClassVar[int]
    collider: _collider_pb2.ColliderRef
    drop_through: bool
    max_slope: float
    motion: _shape_pb2.Vector
    shape: _shape_pb2.Shape
    skin: float
    snap: float
    step_height: float
    up: _shape_pb2.Vector
    def __init__(self, shape: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., collider: _Optional[_Union[_collider_pb2.ColliderRef, _Mapping]] = ..., motion: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., up: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., skin: _Optional[float] = ..., max_slope: _Optional[float] = ..., step_height: _Optional[float] = ..., snap: _Optional[float] = ..., drop_through: bool = ...) -> None: ...

class Walked(_message.Message):
    __slots__ = ["crushed", "ground", "ground_keys", "ground_normals", "grounded", "to"]
    CRUSHED_FIELD_NUMBER: _ClassVar[int]
    GROUNDED_FIELD_NUMBER: _ClassVar[int]
    GROUND_FIELD_NUMBER: _ClassVar[int]
    GROUND_KEYS_FIELD_NUMBER: _ClassVar[int]
    GROUND_NORMALS_FIELD_NUMBER: _ClassVar[int]
    TO_FIELD_NUMBER: _ClassVar[int]
    crushed: _containers.RepeatedScalarFieldContainer[bool]
    ground: _containers.RepeatedScalarFieldContainer[int]
    ground_keys: _containers.RepeatedScalarFieldContainer[str]
    ground_normals: _containers.RepeatedScalarFieldContainer[float]
    grounded: _containers.RepeatedScalarFieldContainer[bool]
    to: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, to: _Optional[_Iterable[float]] = ..., grounded: _Optional[_Iterable[bool]] = ..., crushed: _Optional[_Iterable[bool]] = ..., ground: _Optional[_Iterable[int]] = ..., ground_normals: _Optional[_Iterable[float]] = ..., ground_keys: _Optional[_Iterable[str]] = ...) -> None: ...

class Walks(_message.Message):
    __slots__ = ["filter", "ids", "keys", "motions", "settings"]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    FROM_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    KEYS_FIELD_NUMBER: _ClassVar[int]
    MOTIONS_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    filter: _collider_pb2.Filter
    ids: _containers.RepeatedScalarFieldContainer[int]
    keys: _containers.RepeatedScalarFieldContainer[str]
    motions: _containers.RepeatedScalarFieldContainer[float]
    settings: Slide
    def __init__(self, ids: _Optional[_Iterable[int]] = ..., keys: _Optional[_Iterable[str]] = ..., motions: _Optional[_Iterable[float]] = ..., settings: _Optional[_Union[Slide, _Mapping]] = ..., filter: _Optional[_Union[_collider_pb2.Filter, _Mapping]] = ..., **kwargs) -> None: ...

class Detail(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
