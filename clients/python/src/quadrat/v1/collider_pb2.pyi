from google.protobuf import struct_pb2 as _struct_pb2
from quadrat.v1 import shape_pb2 as _shape_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Changes(_message.Message):
    __slots__ = ["move", "patch", "put", "remove", "remove_keys", "remove_where", "time"]
    MOVE_FIELD_NUMBER: _ClassVar[int]
    PATCH_FIELD_NUMBER: _ClassVar[int]
    PUT_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    REMOVE_KEYS_FIELD_NUMBER: _ClassVar[int]
    REMOVE_WHERE_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    move: Moves
    patch: _containers.RepeatedCompositeFieldContainer[Patch]
    put: _containers.RepeatedCompositeFieldContainer[Collider]
    remove: _containers.RepeatedScalarFieldContainer[int]
    remove_keys: _containers.RepeatedScalarFieldContainer[str]
    remove_where: _containers.RepeatedCompositeFieldContainer[Selection]
    time: float
    def __init__(self, remove: _Optional[_Iterable[int]] = ..., put: _Optional[_Iterable[_Union[Collider, _Mapping]]] = ..., move: _Optional[_Union[Moves, _Mapping]] = ..., remove_keys: _Optional[_Iterable[str]] = ..., remove_where: _Optional[_Iterable[_Union[Selection, _Mapping]]] = ..., time: _Optional[float] = ..., patch: _Optional[_Iterable[_Union[Patch, _Mapping]]] = ...) -> None: ...

class Collider(_message.Message):
    __slots__ = ["group", "id", "key", "layers", "mask", "one_way", "placement", "priority", "properties", "shape", "ttl_seconds", "weight"]
    GROUP_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    MASK_FIELD_NUMBER: _ClassVar[int]
    ONE_WAY_FIELD_NUMBER: _ClassVar[int]
    PLACEMENT_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    PROPERTIES_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    TTL_SECONDS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    group: int
    id: int
    key: str
    layers: int
    mask: int
    one_way: _shape_pb2.Vector
    placement: Placement
    priority: int
    properties: _struct_pb2.Struct
    shape: _shape_pb2.Shape
    ttl_seconds: float
    weight: float
    def __init__(self, id: _Optional[int] = ..., shape: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., priority: _Optional[int] = ..., key: _Optional[str] = ..., layers: _Optional[int] = ..., mask: _Optional[int] = ..., weight: _Optional[float] = ..., properties: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., ttl_seconds: _Optional[float] = ..., placement: _Optional[_Union[Placement, _Mapping]] = ..., one_way: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., group: _Optional[int] = ...) -> None: ...

class ColliderRef(_message.Message):
    __slots__ = ["id", "key"]
    ID_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    id: int
    key: str
    def __init__(self, id: _Optional[int] = ..., key: _Optional[str] = ...) -> None: ...

class Filter(_message.Message):
    __slots__ = ["exclude_groups", "exclude_ids", "exclude_keys", "kinds", "layers", "properties"]
    EXCLUDE_GROUPS_FIELD_NUMBER: _ClassVar[int]
    EXCLUDE_IDS_FIELD_NUMBER: _ClassVar[int]
    EXCLUDE_KEYS_FIELD_NUMBER: _ClassVar[int]
    KINDS_FIELD_NUMBER: _ClassVar[int]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    PROPERTIES_FIELD_NUMBER: _ClassVar[int]
    exclude_groups: _containers.RepeatedScalarFieldContainer[int]
    exclude_ids: _containers.RepeatedScalarFieldContainer[int]
    exclude_keys: _containers.RepeatedScalarFieldContainer[str]
    kinds: _containers.RepeatedScalarFieldContainer[_shape_pb2.ShapeKind]
    layers: int
    properties: _containers.RepeatedCompositeFieldContainer[PropertyTest]
    def __init__(self, layers: _Optional[int] = ..., kinds: _Optional[_Iterable[_Union[_shape_pb2.ShapeKind, str]]] = ..., properties: _Optional[_Iterable[_Union[PropertyTest, _Mapping]]] = ..., exclude_ids: _Optional[_Iterable[int]] = ..., exclude_keys: _Optional[_Iterable[str]] = ..., exclude_groups: _Optional[_Iterable[int]] = ...) -> None: ...

class Moves(_message.Message):
    __slots__ = ["create", "ids", "keys", "observed", "orientations", "rotations", "xy"]
    CREATE_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    KEYS_FIELD_NUMBER: _ClassVar[int]
    OBSERVED_FIELD_NUMBER: _ClassVar[int]
    ORIENTATIONS_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    XY_FIELD_NUMBER: _ClassVar[int]
    create: Collider
    ids: _containers.RepeatedScalarFieldContainer[int]
    keys: _containers.RepeatedScalarFieldContainer[str]
    observed: _containers.RepeatedScalarFieldContainer[float]
    orientations: _containers.RepeatedScalarFieldContainer[float]
    rotations: _containers.RepeatedScalarFieldContainer[float]
    xy: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, ids: _Optional[_Iterable[int]] = ..., xy: _Optional[_Iterable[float]] = ..., rotations: _Optional[_Iterable[float]] = ..., keys: _Optional[_Iterable[str]] = ..., orientations: _Optional[_Iterable[float]] = ..., observed: _Optional[_Iterable[float]] = ..., create: _Optional[_Union[Collider, _Mapping]] = ...) -> None: ...

class Patch(_message.Message):
    __slots__ = ["collider", "expect", "layers", "mask", "set", "shape", "unset"]
    COLLIDER_FIELD_NUMBER: _ClassVar[int]
    EXPECT_FIELD_NUMBER: _ClassVar[int]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    MASK_FIELD_NUMBER: _ClassVar[int]
    SET_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    UNSET_FIELD_NUMBER: _ClassVar[int]
    collider: ColliderRef
    expect: _struct_pb2.Struct
    layers: int
    mask: int
    set: _struct_pb2.Struct
    shape: _shape_pb2.Shape
    unset: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, collider: _Optional[_Union[ColliderRef, _Mapping]] = ..., set: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., unset: _Optional[_Iterable[str]] = ..., expect: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., layers: _Optional[int] = ..., mask: _Optional[int] = ..., shape: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ...) -> None: ...

class Placement(_message.Message):
    __slots__ = ["center", "max", "min", "orientation", "rotation"]
    CENTER_FIELD_NUMBER: _ClassVar[int]
    MAX_FIELD_NUMBER: _ClassVar[int]
    MIN_FIELD_NUMBER: _ClassVar[int]
    ORIENTATION_FIELD_NUMBER: _ClassVar[int]
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    center: _shape_pb2.Vector
    max: _shape_pb2.Vector
    min: _shape_pb2.Vector
    orientation: _shape_pb2.Quaternion
    rotation: float
    def __init__(self, center: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., rotation: _Optional[float] = ..., orientation: _Optional[_Union[_shape_pb2.Quaternion, _Mapping]] = ..., min: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., max: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ...) -> None: ...

class PropertyTest(_message.Message):
    __slots__ = ["any_of", "equals", "name", "range"]
    class Range(_message.Message):
        __slots__ = ["max", "min"]
        MAX_FIELD_NUMBER: _ClassVar[int]
        MIN_FIELD_NUMBER: _ClassVar[int]
        max: float
        min: float
        def __init__(self, min: _Optional[float] = ..., max: _Optional[float] = ...) -> None: ...
    ANY_OF_FIELD_NUMBER: _ClassVar[int]
    EQUALS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    RANGE_FIELD_NUMBER: _ClassVar[int]
    any_of: _struct_pb2.ListValue
    equals: _struct_pb2.Value
    name: str
    range: PropertyTest.Range
    def __init__(self, name: _Optional[str] = ..., equals: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., any_of: _Optional[_Union[_struct_pb2.ListValue, _Mapping]] = ..., range: _Optional[_Union[PropertyTest.Range, _Mapping]] = ...) -> None: ...

class Selection(_message.Message):
    __slots__ = ["filter", "region"]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    filter: Filter
    region: _shape_pb2.Shape
    def __init__(self, region: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., filter: _Optional[_Union[Filter, _Mapping]] = ...) -> None: ...

class WriteOrder(_message.Message):
    __slots__ = ["sequence", "writer"]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    WRITER_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    writer: int
    def __init__(self, writer: _Optional[int] = ..., sequence: _Optional[int] = ...) -> None: ...

class WriteReport(_message.Message):
    __slots__ = ["outside_count", "removed_count", "stale_ids", "stale_keys", "unknown_ids", "unknown_keys", "unmatched_ids", "unmatched_keys"]
    OUTSIDE_COUNT_FIELD_NUMBER: _ClassVar[int]
    REMOVED_COUNT_FIELD_NUMBER: _ClassVar[int]
    STALE_IDS_FIELD_NUMBER: _ClassVar[int]
    STALE_KEYS_FIELD_NUMBER: _ClassVar[int]
    UNKNOWN_IDS_FIELD_NUMBER: _ClassVar[int]
    UNKNOWN_KEYS_FIELD_NUMBER: _ClassVar[int]
    UNMATCHED_IDS_FIELD_NUMBER: _ClassVar[int]
    UNMATCHED_KEYS_FIELD_NUMBER: _ClassVar[int]
    outside_count: int
    removed_count: int
    stale_ids: _containers.RepeatedScalarFieldContainer[int]
    stale_keys: _containers.RepeatedScalarFieldContainer[str]
    unknown_ids: _containers.RepeatedScalarFieldContainer[int]
    unknown_keys: _containers.RepeatedScalarFieldContainer[str]
    unmatched_ids: _containers.RepeatedScalarFieldContainer[int]
    unmatched_keys: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, unknown_ids: _Optional[_Iterable[int]] = ..., removed_count: _Optional[int] = ..., outside_count: _Optional[int] = ..., unknown_keys: _Optional[_Iterable[str]] = ..., unmatched_ids: _Optional[_Iterable[int]] = ..., unmatched_keys: _Optional[_Iterable[str]] = ..., stale_ids: _Optional[_Iterable[int]] = ..., stale_keys: _Optional[_Iterable[str]] = ...) -> None: ...
