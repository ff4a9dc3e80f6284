from quadrat.v1 import collider_pb2 as _collider_pb2
from quadrat.v1 import shape_pb2 as _shape_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
DURABILITY_MEMORY: Durability
DURABILITY_RELAXED: Durability
DURABILITY_SYNC: Durability
DURABILITY_UNSPECIFIED: Durability
SPACE_GEOGRAPHIC: Space
SPACE_PLANAR: Space
SPACE_UNSPECIFIED: Space
SPLIT_AXIS_AUTO: SplitAxis
SPLIT_AXIS_UNSPECIFIED: SplitAxis
SPLIT_AXIS_X: SplitAxis
SPLIT_AXIS_Y: SplitAxis
UP_AXIS_UNSPECIFIED: UpAxis
UP_AXIS_Y: UpAxis
UP_AXIS_Z: UpAxis

class Adaptive(_message.Message):
    __slots__ = ["capacity", "max_depth"]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    MAX_DEPTH_FIELD_NUMBER: _ClassVar[int]
    capacity: int
    max_depth: int
    def __init__(self, capacity: _Optional[int] = ..., max_depth: _Optional[int] = ...) -> None: ...

class Cell(_message.Message):
    __slots__ = ["bounds", "collider_count", "depth", "node"]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    COLLIDER_COUNT_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    bounds: _shape_pb2.Rect
    collider_count: int
    depth: int
    node: str
    def __init__(self, bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ..., collider_count: _Optional[int] = ..., node: _Optional[str] = ..., depth: _Optional[int] = ...) -> None: ...

class ClearWorldRequest(_message.Message):
    __slots__ = ["name", "order"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    name: str
    order: _collider_pb2.WriteOrder
    def __init__(self, name: _Optional[str] = ..., order: _Optional[_Union[_collider_pb2.WriteOrder, _Mapping]] = ...) -> None: ...

class ClearWorldResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class CreateWorldRequest(_message.Message):
    __slots__ = ["copy_of", "world"]
    COPY_OF_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    copy_of: str
    world: World
    def __init__(self, world: _Optional[_Union[World, _Mapping]] = ..., copy_of: _Optional[str] = ...) -> None: ...

class CreateWorldResponse(_message.Message):
    __slots__ = ["world"]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    world: World
    def __init__(self, world: _Optional[_Union[World, _Mapping]] = ...) -> None: ...

class DeleteWorldRequest(_message.Message):
    __slots__ = ["name", "order"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    name: str
    order: _collider_pb2.WriteOrder
    def __init__(self, name: _Optional[str] = ..., order: _Optional[_Union[_collider_pb2.WriteOrder, _Mapping]] = ...) -> None: ...

class DeleteWorldResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DescribeTreeRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DescribeTreeResponse(_message.Message):
    __slots__ = ["cells"]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    cells: _containers.RepeatedCompositeFieldContainer[Cell]
    def __init__(self, cells: _Optional[_Iterable[_Union[Cell, _Mapping]]] = ...) -> None: ...

class GetWorldRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetWorldResponse(_message.Message):
    __slots__ = ["collider_count", "history", "world"]
    COLLIDER_COUNT_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    collider_count: int
    history: TimeSpan
    world: World
    def __init__(self, world: _Optional[_Union[World, _Mapping]] = ..., collider_count: _Optional[int] = ..., history: _Optional[_Union[TimeSpan, _Mapping]] = ...) -> None: ...

class ListWorldsRequest(_message.Message):
    __slots__ = ["page_size", "page_token", "prefix", "usage"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    USAGE_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    prefix: str
    usage: bool
    def __init__(self, usage: bool = ..., prefix: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListWorldsResponse(_message.Message):
    __slots__ = ["next_page_token", "usage", "worlds"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    USAGE_FIELD_NUMBER: _ClassVar[int]
    WORLDS_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    usage: _containers.RepeatedCompositeFieldContainer[WorldUsage]
    worlds: _containers.RepeatedCompositeFieldContainer[World]
    def __init__(self, worlds: _Optional[_Iterable[_Union[World, _Mapping]]] = ..., usage: _Optional[_Iterable[_Union[WorldUsage, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class RebalanceWorldRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class RebalanceWorldResponse(_message.Message):
    __slots__ = ["cell_count"]
    CELL_COUNT_FIELD_NUMBER: _ClassVar[int]
    cell_count: int
    def __init__(self, cell_count: _Optional[int] = ...) -> None: ...

class TimeSpan(_message.Message):
    __slots__ = ["to"]
    FROM_FIELD_NUMBER: _ClassVar[int]
    TO_FIELD_NUMBER: _ClassVar[int]
    to: float
    def __init__(self, to: _Optional[float] = ..., **kwargs) -> None: ...

class UpdateWorldRequest(_message.Message):
    __slots__ = ["adaptive", "bounds", "depth", "first_split_axis", "history", "name"]
    ADAPTIVE_FIELD_NUMBER: _ClassVar[int]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    FIRST_SPLIT_AXIS_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    adaptive: Adaptive
    bounds: _shape_pb2.Rect
    depth: int
    first_split_axis: SplitAxis
    history: float
    name: str
    def __init__(self, name: _Optional[str] = ..., bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ..., depth: _Optional[int] = ..., first_split_axis: _Optional[_Union[SplitAxis, str]] = ..., adaptive: _Optional[_Union[Adaptive, _Mapping]] = ..., history: _Optional[float] = ...) -> None: ...

class UpdateWorldResponse(_message.Message):
    __slots__ = ["world"]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    world: World
    def __init__(self, world: _Optional[_Union[World, _Mapping]] = ...) -> None: ...

class World(_message.Message):
    __slots__ = ["adaptive", "bounds", "depth", "dimensions", "durability", "first_split_axis", "history", "idle_seconds", "name", "space", "up_axis"]
    ADAPTIVE_FIELD_NUMBER: _ClassVar[int]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    DIMENSIONS_FIELD_NUMBER: _ClassVar[int]
    DURABILITY_FIELD_NUMBER: _ClassVar[int]
    FIRST_SPLIT_AXIS_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    IDLE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SPACE_FIELD_NUMBER: _ClassVar[int]
    UP_AXIS_FIELD_NUMBER: _ClassVar[int]
    adaptive: Adaptive
    bounds: _shape_pb2.Rect
    depth: int
    dimensions: int
    durability: Durability
    first_split_axis: SplitAxis
    history: float
    idle_seconds: float
    name: str
    space: Space
    up_axis: UpAxis
    def __init__(self, name: _Optional[str] = ..., space: _Optional[_Union[Space, str]] = ..., bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ..., depth: _Optional[int] = ..., first_split_axis: _Optional[_Union[SplitAxis, str]] = ..., durability: _Optional[_Union[Durability, str]] = ..., adaptive: _Optional[_Union[Adaptive, _Mapping]] = ..., dimensions: _Optional[int] = ..., up_axis: _Optional[_Union[UpAxis, str]] = ..., history: _Optional[float] = ..., idle_seconds: _Optional[float] = ...) -> None: ...

class WorldUsage(_message.Message):
    __slots__ = ["cpu_seconds", "memory_bytes", "refusals"]
    CPU_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MEMORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    REFUSALS_FIELD_NUMBER: _ClassVar[int]
    cpu_seconds: float
    memory_bytes: int
    refusals: int
    def __init__(self, memory_bytes: _Optional[int] = ..., cpu_seconds: _Optional[float] = ..., refusals: _Optional[int] = ...) -> None: ...

class Space(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class SplitAxis(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class UpAxis(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Durability(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
