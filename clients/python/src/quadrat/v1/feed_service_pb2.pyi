from quadrat.v1 import shape_pb2 as _shape_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
EVENT_CAUSE_EXPIRY: EventCause
EVENT_CAUSE_MOVE: EventCause
EVENT_CAUSE_PUT: EventCause
EVENT_CAUSE_REMOVE: EventCause
EVENT_CAUSE_TIME: EventCause
EVENT_CAUSE_UNSPECIFIED: EventCause
EVENT_CAUSE_ZONE: EventCause
EVENT_KIND_DWELL: EventKind
EVENT_KIND_ENTER: EventKind
EVENT_KIND_EXIT: EventKind
EVENT_KIND_UNSPECIFIED: EventKind

class CreateFeedRequest(_message.Message):
    __slots__ = ["feed"]
    FEED_FIELD_NUMBER: _ClassVar[int]
    feed: Feed
    def __init__(self, feed: _Optional[_Union[Feed, _Mapping]] = ...) -> None: ...

class CreateFeedResponse(_message.Message):
    __slots__ = ["feed"]
    FEED_FIELD_NUMBER: _ClassVar[int]
    feed: Feed
    def __init__(self, feed: _Optional[_Union[Feed, _Mapping]] = ...) -> None: ...

class DeleteFeedRequest(_message.Message):
    __slots__ = ["name", "world"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    name: str
    world: str
    def __init__(self, world: _Optional[str] = ..., name: _Optional[str] = ...) -> None: ...

class DeleteFeedResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DeleteReaderRequest(_message.Message):
    __slots__ = ["name", "reader", "world"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    READER_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    name: str
    reader: str
    world: str
    def __init__(self, world: _Optional[str] = ..., name: _Optional[str] = ..., reader: _Optional[str] = ...) -> None: ...

class DeleteReaderResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Event(_message.Message):
    __slots__ = ["cause", "cursor", "id", "kind", "place", "since", "time", "visitor", "visitor_key", "zone", "zone_key"]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PLACE_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    VISITOR_FIELD_NUMBER: _ClassVar[int]
    VISITOR_KEY_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    ZONE_KEY_FIELD_NUMBER: _ClassVar[int]
    cause: EventCause
    cursor: bytes
    id: str
    kind: EventKind
    place: _shape_pb2.Vector
    since: float
    time: float
    visitor: int
    visitor_key: str
    zone: int
    zone_key: str
    def __init__(self, id: _Optional[str] = ..., kind: _Optional[_Union[EventKind, str]] = ..., zone: _Optional[int] = ..., visitor: _Optional[int] = ..., zone_key: _Optional[str] = ..., visitor_key: _Optional[str] = ..., time: _Optional[float] = ..., cause: _Optional[_Union[EventCause, str]] = ..., place: _Optional[_Union[_shape_pb2.Vector, _Mapping]] = ..., since: _Optional[float] = ..., cursor: _Optional[bytes] = ...) -> None: ...

class Feed(_message.Message):
    __slots__ = ["dwell_seconds", "exit_margin", "keep_seconds", "name", "same_property", "visitor_layers", "world", "zone_layers"]
    DWELL_SECONDS_FIELD_NUMBER: _ClassVar[int]
    EXIT_MARGIN_FIELD_NUMBER: _ClassVar[int]
    KEEP_SECONDS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SAME_PROPERTY_FIELD_NUMBER: _ClassVar[int]
    VISITOR_LAYERS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    ZONE_LAYERS_FIELD_NUMBER: _ClassVar[int]
    dwell_seconds: float
    exit_margin: float
    keep_seconds: float
    name: str
    same_property: str
    visitor_layers: int
    world: str
    zone_layers: int
    def __init__(self, world: _Optional[str] = ..., name: _Optional[str] = ..., zone_layers: _Optional[int] = ..., visitor_layers: _Optional[int] = ..., exit_margin: _Optional[float] = ..., dwell_seconds: _Optional[float] = ..., same_property: _Optional[str] = ..., keep_seconds: _Optional[float] = ...) -> None: ...

class FeedReader(_message.Message):
    __slots__ = ["lag_events", "lag_seconds", "name"]
    LAG_EVENTS_FIELD_NUMBER: _ClassVar[int]
    LAG_SECONDS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    lag_events: int
    lag_seconds: float
    name: str
    def __init__(self, name: _Optional[str] = ..., lag_events: _Optional[int] = ..., lag_seconds: _Optional[float] = ...) -> None: ...

class FeedState(_message.Message):
    __slots__ = ["cursor", "error", "event_count", "feed", "kept_bytes", "kept_count", "readers"]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    EVENT_COUNT_FIELD_NUMBER: _ClassVar[int]
    FEED_FIELD_NUMBER: _ClassVar[int]
    KEPT_BYTES_FIELD_NUMBER: _ClassVar[int]
    KEPT_COUNT_FIELD_NUMBER: _ClassVar[int]
    READERS_FIELD_NUMBER: _ClassVar[int]
    cursor: bytes
    error: str
    event_count: int
    feed: Feed
    kept_bytes: int
    kept_count: int
    readers: _containers.RepeatedCompositeFieldContainer[FeedReader]
    def __init__(self, feed: _Optional[_Union[Feed, _Mapping]] = ..., event_count: _Optional[int] = ..., kept_count: _Optional[int] = ..., kept_bytes: _Optional[int] = ..., readers: _Optional[_Iterable[_Union[FeedReader, _Mapping]]] = ..., cursor: _Optional[bytes] = ..., error: _Optional[str] = ...) -> None: ...

class ListFeedsRequest(_message.Message):
    __slots__ = ["world"]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    world: str
    def __init__(self, world: _Optional[str] = ...) -> None: ...

class ListFeedsResponse(_message.Message):
    __slots__ = ["feeds"]
    FEEDS_FIELD_NUMBER: _ClassVar[int]
    feeds: _containers.RepeatedCompositeFieldContainer[FeedState]
    def __init__(self, feeds: _Optional[_Iterable[_Union[FeedState, _Mapping]]] = ...) -> None: ...

class ReadFeedRequest(_message.Message):
    __slots__ = ["after", "follow", "name", "reader", "world"]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    FOLLOW_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    READER_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    after: bytes
    follow: bool
    name: str
    reader: str
    world: str
    def __init__(self, world: _Optional[str] = ..., name: _Optional[str] = ..., after: _Optional[bytes] = ..., follow: bool = ..., reader: _Optional[str] = ...) -> None: ...

class ReadFeedResponse(_message.Message):
    __slots__ = ["cursor", "events"]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    cursor: bytes
    events: _containers.RepeatedCompositeFieldContainer[Event]
    def __init__(self, events: _Optional[_Iterable[_Union[Event, _Mapping]]] = ..., cursor: _Optional[bytes] = ...) -> None: ...

class StoreCursorRequest(_message.Message):
    __slots__ = ["cursor", "name", "reader", "world"]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    READER_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    cursor: bytes
    name: str
    reader: str
    world: str
    def __init__(self, world: _Optional[str] = ..., name: _Optional[str] = ..., reader: _Optional[str] = ..., cursor: _Optional[bytes] = ...) -> None: ...

class StoreCursorResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class EventKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class EventCause(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
