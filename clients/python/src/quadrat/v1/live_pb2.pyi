from quadrat.v1 import collider_pb2 as _collider_pb2
from quadrat.v1 import shape_pb2 as _shape_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ContactOptions(_message.Message):
    __slots__ = ["normals", "region", "shares", "swept"]
    NORMALS_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    SHARES_FIELD_NUMBER: _ClassVar[int]
    SWEPT_FIELD_NUMBER: _ClassVar[int]
    normals: bool
    region: _shape_pb2.Shape
    shares: bool
    swept: bool
    def __init__(self, region: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., normals: bool = ..., swept: bool = ..., shares: bool = ...) -> None: ...

class Pairs(_message.Message):
    __slots__ = ["a", "a_keys", "b", "b_keys", "depths", "normals", "shares"]
    A_FIELD_NUMBER: _ClassVar[int]
    A_KEYS_FIELD_NUMBER: _ClassVar[int]
    B_FIELD_NUMBER: _ClassVar[int]
    B_KEYS_FIELD_NUMBER: _ClassVar[int]
    DEPTHS_FIELD_NUMBER: _ClassVar[int]
    NORMALS_FIELD_NUMBER: _ClassVar[int]
    SHARES_FIELD_NUMBER: _ClassVar[int]
    a: _containers.RepeatedScalarFieldContainer[int]
    a_keys: _containers.RepeatedScalarFieldContainer[str]
    b: _containers.RepeatedScalarFieldContainer[int]
    b_keys: _containers.RepeatedScalarFieldContainer[str]
    depths: _containers.RepeatedScalarFieldContainer[float]
    normals: _containers.RepeatedScalarFieldContainer[float]
    shares: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, a: _Optional[_Iterable[int]] = ..., b: _Optional[_Iterable[int]] = ..., normals: _Optional[_Iterable[float]] = ..., depths: _Optional[_Iterable[float]] = ..., shares: _Optional[_Iterable[float]] = ..., a_keys: _Optional[_Iterable[str]] = ..., b_keys: _Optional[_Iterable[str]] = ...) -> None: ...

class WatchSpec(_message.Message):
    __slots__ = ["crossings", "filter", "follow", "geofence", "id", "max_rate", "region"]
    CROSSINGS_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    FOLLOW_FIELD_NUMBER: _ClassVar[int]
    GEOFENCE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    MAX_RATE_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    crossings: bool
    filter: _collider_pb2.Filter
    follow: _collider_pb2.ColliderRef
    geofence: bool
    id: int
    max_rate: float
    region: _shape_pb2.Shape
    def __init__(self, id: _Optional[int] = ..., region: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., filter: _Optional[_Union[_collider_pb2.Filter, _Mapping]] = ..., follow: _Optional[_Union[_collider_pb2.ColliderRef, _Mapping]] = ..., geofence: bool = ..., max_rate: _Optional[float] = ..., crossings: bool = ...) -> None: ...

class WatchUpdate(_message.Message):
    __slots__ = ["crossed", "entered", "exited", "exited_keys", "id", "more", "moved"]
    CROSSED_FIELD_NUMBER: _ClassVar[int]
    ENTERED_FIELD_NUMBER: _ClassVar[int]
    EXITED_FIELD_NUMBER: _ClassVar[int]
    EXITED_KEYS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    MOVED_FIELD_NUMBER: _ClassVar[int]
    crossed: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    entered: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    exited: _containers.RepeatedScalarFieldContainer[int]
    exited_keys: _containers.RepeatedScalarFieldContainer[str]
    id: int
    more: bool
    moved: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    def __init__(self, id: _Optional[int] = ..., entered: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ..., moved: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ..., exited: _Optional[_Iterable[int]] = ..., more: bool = ..., crossed: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ..., exited_keys: _Optional[_Iterable[str]] = ...) -> None: ...
