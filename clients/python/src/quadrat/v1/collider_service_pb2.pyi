from quadrat.v1 import collider_pb2 as _collider_pb2
from quadrat.v1 import live_pb2 as _live_pb2
from quadrat.v1 import query_pb2 as _query_pb2
from quadrat.v1 import shape_pb2 as _shape_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetContactsRequest(_message.Message):
    __slots__ = ["options", "with_keys", "world"]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    WITH_KEYS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    options: _live_pb2.ContactOptions
    with_keys: bool
    world: str
    def __init__(self, world: _Optional[str] = ..., options: _Optional[_Union[_live_pb2.ContactOptions, _Mapping]] = ..., with_keys: bool = ...) -> None: ...

class GetContactsResponse(_message.Message):
    __slots__ = ["contacts"]
    CONTACTS_FIELD_NUMBER: _ClassVar[int]
    contacts: _live_pb2.Pairs
    def __init__(self, contacts: _Optional[_Union[_live_pb2.Pairs, _Mapping]] = ...) -> None: ...

class GetRequest(_message.Message):
    __slots__ = ["ids", "keys", "world"]
    IDS_FIELD_NUMBER: _ClassVar[int]
    KEYS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    ids: _containers.RepeatedScalarFieldContainer[int]
    keys: _containers.RepeatedScalarFieldContainer[str]
    world: str
    def __init__(self, world: _Optional[str] = ..., ids: _Optional[_Iterable[int]] = ..., keys: _Optional[_Iterable[str]] = ...) -> None: ...

class GetResponse(_message.Message):
    __slots__ = ["colliders"]
    COLLIDERS_FIELD_NUMBER: _ClassVar[int]
    colliders: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    def __init__(self, colliders: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ...) -> None: ...

class QueryRequest(_message.Message):
    __slots__ = ["keep_going", "queries", "with_keys", "world"]
    KEEP_GOING_FIELD_NUMBER: _ClassVar[int]
    QUERIES_FIELD_NUMBER: _ClassVar[int]
    WITH_KEYS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    keep_going: bool
    queries: _containers.RepeatedCompositeFieldContainer[_query_pb2.Query]
    with_keys: bool
    world: str
    def __init__(self, world: _Optional[str] = ..., queries: _Optional[_Iterable[_Union[_query_pb2.Query, _Mapping]]] = ..., with_keys: bool = ..., keep_going: bool = ...) -> None: ...

class QueryResponse(_message.Message):
    __slots__ = ["results"]
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    results: _containers.RepeatedCompositeFieldContainer[_query_pb2.QueryResult]
    def __init__(self, results: _Optional[_Iterable[_Union[_query_pb2.QueryResult, _Mapping]]] = ...) -> None: ...

class ScanRequest(_message.Message):
    __slots__ = ["selection", "world"]
    SELECTION_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    selection: _collider_pb2.Selection
    world: str
    def __init__(self, world: _Optional[str] = ..., selection: _Optional[_Union[_collider_pb2.Selection, _Mapping]] = ...) -> None: ...

class ScanResponse(_message.Message):
    __slots__ = ["colliders"]
    COLLIDERS_FIELD_NUMBER: _ClassVar[int]
    colliders: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    def __init__(self, colliders: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ...) -> None: ...

class StepManyRequest(_message.Message):
    __slots__ = ["close", "steps"]
    CLOSE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    close: _containers.RepeatedCompositeFieldContainer[StepperRef]
    steps: _containers.RepeatedCompositeFieldContainer[StepRequest]
    def __init__(self, steps: _Optional[_Iterable[_Union[StepRequest, _Mapping]]] = ..., close: _Optional[_Iterable[_Union[StepperRef, _Mapping]]] = ...) -> None: ...

class StepManyResponse(_message.Message):
    __slots__ = ["steps"]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    steps: _containers.RepeatedCompositeFieldContainer[Stepped]
    def __init__(self, steps: _Optional[_Iterable[_Union[Stepped, _Mapping]]] = ...) -> None: ...

class StepRequest(_message.Message):
    __slots__ = ["changes", "contacts", "keep_going", "order", "queries", "repeated", "stepper", "walks", "with_keys", "world"]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    CONTACTS_FIELD_NUMBER: _ClassVar[int]
    KEEP_GOING_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    QUERIES_FIELD_NUMBER: _ClassVar[int]
    REPEATED_FIELD_NUMBER: _ClassVar[int]
    STEPPER_FIELD_NUMBER: _ClassVar[int]
    WALKS_FIELD_NUMBER: _ClassVar[int]
    WITH_KEYS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    changes: _collider_pb2.Changes
    contacts: _live_pb2.ContactOptions
    keep_going: bool
    order: _collider_pb2.WriteOrder
    queries: _containers.RepeatedCompositeFieldContainer[_query_pb2.Query]
    repeated: bool
    stepper: int
    walks: _containers.RepeatedCompositeFieldContainer[_query_pb2.Walks]
    with_keys: bool
    world: str
    def __init__(self, world: _Optional[str] = ..., changes: _Optional[_Union[_collider_pb2.Changes, _Mapping]] = ..., queries: _Optional[_Iterable[_Union[_query_pb2.Query, _Mapping]]] = ..., contacts: _Optional[_Union[_live_pb2.ContactOptions, _Mapping]] = ..., order: _Optional[_Union[_collider_pb2.WriteOrder, _Mapping]] = ..., with_keys: bool = ..., walks: _Optional[_Iterable[_Union[_query_pb2.Walks, _Mapping]]] = ..., keep_going: bool = ..., repeated: bool = ..., stepper: _Optional[int] = ...) -> None: ...

class StepResponse(_message.Message):
    __slots__ = ["began", "ended", "passed", "report", "results", "walked"]
    BEGAN_FIELD_NUMBER: _ClassVar[int]
    ENDED_FIELD_NUMBER: _ClassVar[int]
    PASSED_FIELD_NUMBER: _ClassVar[int]
    REPORT_FIELD_NUMBER: _ClassVar[int]
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    WALKED_FIELD_NUMBER: _ClassVar[int]
    began: _live_pb2.Pairs
    ended: _live_pb2.Pairs
    passed: _live_pb2.Pairs
    report: _collider_pb2.WriteReport
    results: _containers.RepeatedCompositeFieldContainer[_query_pb2.QueryResult]
    walked: _containers.RepeatedCompositeFieldContainer[_query_pb2.Walked]
    def __init__(self, results: _Optional[_Iterable[_Union[_query_pb2.QueryResult, _Mapping]]] = ..., began: _Optional[_Union[_live_pb2.Pairs, _Mapping]] = ..., ended: _Optional[_Union[_live_pb2.Pairs, _Mapping]] = ..., report: _Optional[_Union[_collider_pb2.WriteReport, _Mapping]] = ..., passed: _Optional[_Union[_live_pb2.Pairs, _Mapping]] = ..., walked: _Optional[_Iterable[_Union[_query_pb2.Walked, _Mapping]]] = ...) -> None: ...

class Stepped(_message.Message):
    __slots__ = ["error", "step", "stepper", "world"]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    STEPPER_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    error: _query_pb2.Error
    step: StepResponse
    stepper: int
    world: str
    def __init__(self, world: _Optional[str] = ..., step: _Optional[_Union[StepResponse, _Mapping]] = ..., error: _Optional[_Union[_query_pb2.Error, _Mapping]] = ..., stepper: _Optional[int] = ...) -> None: ...

class StepperRef(_message.Message):
    __slots__ = ["stepper", "world"]
    STEPPER_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    stepper: int
    world: str
    def __init__(self, world: _Optional[str] = ..., stepper: _Optional[int] = ...) -> None: ...

class WatchManyRequest(_message.Message):
    __slots__ = ["remove", "set", "world"]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    SET_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    remove: _containers.RepeatedScalarFieldContainer[int]
    set: _containers.RepeatedCompositeFieldContainer[_live_pb2.WatchSpec]
    world: str
    def __init__(self, world: _Optional[str] = ..., set: _Optional[_Iterable[_Union[_live_pb2.WatchSpec, _Mapping]]] = ..., remove: _Optional[_Iterable[int]] = ...) -> None: ...

class WatchManyResponse(_message.Message):
    __slots__ = ["updates"]
    UPDATES_FIELD_NUMBER: _ClassVar[int]
    updates: _containers.RepeatedCompositeFieldContainer[_live_pb2.WatchUpdate]
    def __init__(self, updates: _Optional[_Iterable[_Union[_live_pb2.WatchUpdate, _Mapping]]] = ...) -> None: ...

class WatchRequest(_message.Message):
    __slots__ = ["crossings", "filter", "follow", "geofence", "max_rate", "region", "world"]
    CROSSINGS_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    FOLLOW_FIELD_NUMBER: _ClassVar[int]
    GEOFENCE_FIELD_NUMBER: _ClassVar[int]
    MAX_RATE_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    crossings: bool
    filter: _collider_pb2.Filter
    follow: _collider_pb2.ColliderRef
    geofence: bool
    max_rate: float
    region: _shape_pb2.Shape
    world: str
    def __init__(self, world: _Optional[str] = ..., region: _Optional[_Union[_shape_pb2.Shape, _Mapping]] = ..., filter: _Optional[_Union[_collider_pb2.Filter, _Mapping]] = ..., follow: _Optional[_Union[_collider_pb2.ColliderRef, _Mapping]] = ..., geofence: bool = ..., max_rate: _Optional[float] = ..., crossings: bool = ...) -> None: ...

class WatchResponse(_message.Message):
    __slots__ = ["crossed", "entered", "exited", "exited_keys", "more", "moved"]
    CROSSED_FIELD_NUMBER: _ClassVar[int]
    ENTERED_FIELD_NUMBER: _ClassVar[int]
    EXITED_FIELD_NUMBER: _ClassVar[int]
    EXITED_KEYS_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    MOVED_FIELD_NUMBER: _ClassVar[int]
    crossed: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    entered: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    exited: _containers.RepeatedScalarFieldContainer[int]
    exited_keys: _containers.RepeatedScalarFieldContainer[str]
    more: bool
    moved: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    def __init__(self, entered: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ..., moved: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ..., exited: _Optional[_Iterable[int]] = ..., more: bool = ..., crossed: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ..., exited_keys: _Optional[_Iterable[str]] = ...) -> None: ...

class WriteRequest(_message.Message):
    __slots__ = ["changes", "order", "world"]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    changes: _collider_pb2.Changes
    order: _collider_pb2.WriteOrder
    world: str
    def __init__(self, world: _Optional[str] = ..., changes: _Optional[_Union[_collider_pb2.Changes, _Mapping]] = ..., order: _Optional[_Union[_collider_pb2.WriteOrder, _Mapping]] = ...) -> None: ...

class WriteResponse(_message.Message):
    __slots__ = ["report"]
    REPORT_FIELD_NUMBER: _ClassVar[int]
    report: _collider_pb2.WriteReport
    def __init__(self, report: _Optional[_Union[_collider_pb2.WriteReport, _Mapping]] = ...) -> None: ...
