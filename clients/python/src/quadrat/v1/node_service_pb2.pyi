from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetStatusRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetStatusResponse(_message.Message):
    __slots__ = ["nodes", "self", "version"]
    NODES_FIELD_NUMBER: _ClassVar[int]
    SELF_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    nodes: _containers.RepeatedCompositeFieldContainer[Node]
    self: str
    version: str
    def __init__(self_, nodes: _Optional[_Iterable[_Union[Node, _Mapping]]] = ..., self: _Optional[str] = ..., version: _Optional[str] = ...) -> None: ...

class Node(_message.Message):
    __slots__ = ["address", "cell_count", "client_address", "collider_count", "cpu_seconds", "database_down", "heap_bytes", "protocol_version", "registry_count", "state", "version"]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    CELL_COUNT_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    COLLIDER_COUNT_FIELD_NUMBER: _ClassVar[int]
    CPU_SECONDS_FIELD_NUMBER: _ClassVar[int]
    DATABASE_DOWN_FIELD_NUMBER: _ClassVar[int]
    HEAP_BYTES_FIELD_NUMBER: _ClassVar[int]
    PROTOCOL_VERSION_FIELD_NUMBER: _ClassVar[int]
    REGISTRY_COUNT_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    address: str
    cell_count: int
    client_address: str
    collider_count: int
    cpu_seconds: float
    database_down: bool
    heap_bytes: int
    protocol_version: int
    registry_count: int
    state: str
    version: str
    def __init__(self, address: _Optional[str] = ..., state: _Optional[str] = ..., cell_count: _Optional[int] = ..., registry_count: _Optional[int] = ..., collider_count: _Optional[int] = ..., heap_bytes: _Optional[int] = ..., cpu_seconds: _Optional[float] = ..., version: _Optional[str] = ..., protocol_version: _Optional[int] = ..., client_address: _Optional[str] = ..., database_down: bool = ...) -> None: ...
