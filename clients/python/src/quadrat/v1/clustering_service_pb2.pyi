from quadrat.v1 import collider_pb2 as _collider_pb2
from quadrat.v1 import shape_pb2 as _shape_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
MAP_CLUSTER_METHOD_DENSITY: MapClusterMethod
MAP_CLUSTER_METHOD_GREEDY: MapClusterMethod
MAP_CLUSTER_METHOD_GRID: MapClusterMethod
MAP_CLUSTER_METHOD_PROPERTY: MapClusterMethod
MAP_CLUSTER_METHOD_UNSPECIFIED: MapClusterMethod
ROLE_CORE: Role
ROLE_EDGE: Role
ROLE_NOISE: Role
ROLE_UNSPECIFIED: Role

class Aggregate(_message.Message):
    __slots__ = ["count", "counts", "max", "mean", "min", "sum"]
    class CountsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    MAX_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    MIN_FIELD_NUMBER: _ClassVar[int]
    SUM_FIELD_NUMBER: _ClassVar[int]
    count: int
    counts: _containers.ScalarMap[str, int]
    max: float
    mean: float
    min: float
    sum: float
    def __init__(self, count: _Optional[int] = ..., sum: _Optional[float] = ..., min: _Optional[float] = ..., max: _Optional[float] = ..., mean: _Optional[float] = ..., counts: _Optional[_Mapping[str, int]] = ...) -> None: ...

class DbscanRequest(_message.Message):
    __slots__ = ["eps", "min_points", "selection", "summaries", "vectors", "weighted", "with_keys", "world"]
    EPS_FIELD_NUMBER: _ClassVar[int]
    MIN_POINTS_FIELD_NUMBER: _ClassVar[int]
    SELECTION_FIELD_NUMBER: _ClassVar[int]
    SUMMARIES_FIELD_NUMBER: _ClassVar[int]
    VECTORS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTED_FIELD_NUMBER: _ClassVar[int]
    WITH_KEYS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    eps: float
    min_points: int
    selection: _collider_pb2.Selection
    summaries: bool
    vectors: Vectors
    weighted: bool
    with_keys: bool
    world: str
    def __init__(self, world: _Optional[str] = ..., eps: _Optional[float] = ..., min_points: _Optional[int] = ..., selection: _Optional[_Union[_collider_pb2.Selection, _Mapping]] = ..., weighted: bool = ..., summaries: bool = ..., vectors: _Optional[_Union[Vectors, _Mapping]] = ..., with_keys: bool = ...) -> None: ...

class DbscanResponse(_message.Message):
    __slots__ = ["clusters", "ids", "keys", "roles", "summaries"]
    CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    KEYS_FIELD_NUMBER: _ClassVar[int]
    ROLES_FIELD_NUMBER: _ClassVar[int]
    SUMMARIES_FIELD_NUMBER: _ClassVar[int]
    clusters: _containers.RepeatedScalarFieldContainer[int]
    ids: _containers.RepeatedScalarFieldContainer[int]
    keys: _containers.RepeatedScalarFieldContainer[str]
    roles: _containers.RepeatedScalarFieldContainer[Role]
    summaries: _containers.RepeatedCompositeFieldContainer[DbscanSummary]
    def __init__(self, ids: _Optional[_Iterable[int]] = ..., clusters: _Optional[_Iterable[int]] = ..., roles: _Optional[_Iterable[_Union[Role, str]]] = ..., summaries: _Optional[_Iterable[_Union[DbscanSummary, _Mapping]]] = ..., keys: _Optional[_Iterable[str]] = ...) -> None: ...

class DbscanSummary(_message.Message):
    __slots__ = ["bounds", "centroid", "cluster", "count", "weight"]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    CENTROID_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    bounds: _shape_pb2.Rect
    centroid: _containers.RepeatedScalarFieldContainer[float]
    cluster: int
    count: int
    weight: float
    def __init__(self, cluster: _Optional[int] = ..., count: _Optional[int] = ..., weight: _Optional[float] = ..., centroid: _Optional[_Iterable[float]] = ..., bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ...) -> None: ...

class GetHeatMapRequest(_message.Message):
    __slots__ = ["bounds", "columns", "property", "rows", "selection", "world"]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    PROPERTY_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SELECTION_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    bounds: _shape_pb2.Rect
    columns: int
    property: str
    rows: int
    selection: _collider_pb2.Selection
    world: str
    def __init__(self, world: _Optional[str] = ..., bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ..., columns: _Optional[int] = ..., rows: _Optional[int] = ..., property: _Optional[str] = ..., selection: _Optional[_Union[_collider_pb2.Selection, _Mapping]] = ...) -> None: ...

class GetHeatMapResponse(_message.Message):
    __slots__ = ["counts", "sums"]
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    SUMS_FIELD_NUMBER: _ClassVar[int]
    counts: _containers.RepeatedScalarFieldContainer[int]
    sums: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, counts: _Optional[_Iterable[int]] = ..., sums: _Optional[_Iterable[float]] = ...) -> None: ...

class GetLevelsRequest(_message.Message):
    __slots__ = ["bounds", "max_level", "pixel_size", "selection", "with_keys", "world"]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    MAX_LEVEL_FIELD_NUMBER: _ClassVar[int]
    PIXEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    SELECTION_FIELD_NUMBER: _ClassVar[int]
    WITH_KEYS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    bounds: _shape_pb2.Rect
    max_level: int
    pixel_size: float
    selection: _collider_pb2.Selection
    with_keys: bool
    world: str
    def __init__(self, world: _Optional[str] = ..., bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ..., max_level: _Optional[int] = ..., pixel_size: _Optional[float] = ..., selection: _Optional[_Union[_collider_pb2.Selection, _Mapping]] = ..., with_keys: bool = ...) -> None: ...

class GetLevelsResponse(_message.Message):
    __slots__ = ["ids", "keys", "level", "xy"]
    IDS_FIELD_NUMBER: _ClassVar[int]
    KEYS_FIELD_NUMBER: _ClassVar[int]
    LEVEL_FIELD_NUMBER: _ClassVar[int]
    XY_FIELD_NUMBER: _ClassVar[int]
    ids: _containers.RepeatedScalarFieldContainer[int]
    keys: _containers.RepeatedScalarFieldContainer[str]
    level: int
    xy: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, level: _Optional[int] = ..., ids: _Optional[_Iterable[int]] = ..., xy: _Optional[_Iterable[float]] = ..., keys: _Optional[_Iterable[str]] = ...) -> None: ...

class GetMapClusterRequest(_message.Message):
    __slots__ = ["id", "leaf_limit", "leaf_offset", "options", "world"]
    ID_FIELD_NUMBER: _ClassVar[int]
    LEAF_LIMIT_FIELD_NUMBER: _ClassVar[int]
    LEAF_OFFSET_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    id: str
    leaf_limit: int
    leaf_offset: int
    options: MapClusterOptions
    world: str
    def __init__(self, world: _Optional[str] = ..., id: _Optional[str] = ..., options: _Optional[_Union[MapClusterOptions, _Mapping]] = ..., leaf_limit: _Optional[int] = ..., leaf_offset: _Optional[int] = ...) -> None: ...

class GetMapClusterResponse(_message.Message):
    __slots__ = ["children", "cluster", "leaves"]
    CHILDREN_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_FIELD_NUMBER: _ClassVar[int]
    LEAVES_FIELD_NUMBER: _ClassVar[int]
    children: _containers.RepeatedCompositeFieldContainer[MapCluster]
    cluster: MapCluster
    leaves: _containers.RepeatedCompositeFieldContainer[_collider_pb2.Collider]
    def __init__(self, cluster: _Optional[_Union[MapCluster, _Mapping]] = ..., children: _Optional[_Iterable[_Union[MapCluster, _Mapping]]] = ..., leaves: _Optional[_Iterable[_Union[_collider_pb2.Collider, _Mapping]]] = ...) -> None: ...

class GetMapClustersRequest(_message.Message):
    __slots__ = ["bounds", "options", "world", "zoom"]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    ZOOM_FIELD_NUMBER: _ClassVar[int]
    bounds: _shape_pb2.Rect
    options: MapClusterOptions
    world: str
    zoom: int
    def __init__(self, world: _Optional[str] = ..., bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ..., zoom: _Optional[int] = ..., options: _Optional[_Union[MapClusterOptions, _Mapping]] = ...) -> None: ...

class GetMapClustersResponse(_message.Message):
    __slots__ = ["clusters"]
    CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    clusters: _containers.RepeatedCompositeFieldContainer[MapCluster]
    def __init__(self, clusters: _Optional[_Iterable[_Union[MapCluster, _Mapping]]] = ...) -> None: ...

class GetTileRequest(_message.Message):
    __slots__ = ["options", "world", "x", "y", "z"]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    Z_FIELD_NUMBER: _ClassVar[int]
    options: MapClusterOptions
    world: str
    x: int
    y: int
    z: int
    def __init__(self, world: _Optional[str] = ..., z: _Optional[int] = ..., x: _Optional[int] = ..., y: _Optional[int] = ..., options: _Optional[_Union[MapClusterOptions, _Mapping]] = ...) -> None: ...

class GetTileResponse(_message.Message):
    __slots__ = ["tile"]
    TILE_FIELD_NUMBER: _ClassVar[int]
    tile: bytes
    def __init__(self, tile: _Optional[bytes] = ...) -> None: ...

class MapCluster(_message.Message):
    __slots__ = ["aggregates", "bounds", "collider", "count", "expansion_zoom", "id", "max_zoom", "min_zoom", "weight", "x", "y"]
    class AggregatesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Aggregate
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Aggregate, _Mapping]] = ...) -> None: ...
    AGGREGATES_FIELD_NUMBER: _ClassVar[int]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    COLLIDER_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    EXPANSION_ZOOM_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    MAX_ZOOM_FIELD_NUMBER: _ClassVar[int]
    MIN_ZOOM_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    aggregates: _containers.MessageMap[str, Aggregate]
    bounds: _shape_pb2.Rect
    collider: _collider_pb2.Collider
    count: int
    expansion_zoom: int
    id: str
    max_zoom: int
    min_zoom: int
    weight: float
    x: float
    y: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., count: _Optional[int] = ..., id: _Optional[str] = ..., weight: _Optional[float] = ..., bounds: _Optional[_Union[_shape_pb2.Rect, _Mapping]] = ..., min_zoom: _Optional[int] = ..., max_zoom: _Optional[int] = ..., expansion_zoom: _Optional[int] = ..., aggregates: _Optional[_Mapping[str, Aggregate]] = ..., collider: _Optional[_Union[_collider_pb2.Collider, _Mapping]] = ...) -> None: ...

class MapClusterOptions(_message.Message):
    __slots__ = ["aggregate", "at_heaviest", "count_by", "extent", "levels", "max_staleness_seconds", "max_zoom", "method", "min_points", "min_weight", "min_zoom", "radius", "selection"]
    AGGREGATE_FIELD_NUMBER: _ClassVar[int]
    AT_HEAVIEST_FIELD_NUMBER: _ClassVar[int]
    COUNT_BY_FIELD_NUMBER: _ClassVar[int]
    EXTENT_FIELD_NUMBER: _ClassVar[int]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    MAX_STALENESS_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MAX_ZOOM_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    MIN_POINTS_FIELD_NUMBER: _ClassVar[int]
    MIN_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    MIN_ZOOM_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    SELECTION_FIELD_NUMBER: _ClassVar[int]
    aggregate: _containers.RepeatedScalarFieldContainer[str]
    at_heaviest: bool
    count_by: _containers.RepeatedScalarFieldContainer[str]
    extent: int
    levels: _containers.RepeatedCompositeFieldContainer[PropertyLevel]
    max_staleness_seconds: float
    max_zoom: int
    method: MapClusterMethod
    min_points: int
    min_weight: float
    min_zoom: int
    radius: float
    selection: _collider_pb2.Selection
    def __init__(self, method: _Optional[_Union[MapClusterMethod, str]] = ..., radius: _Optional[float] = ..., extent: _Optional[int] = ..., min_zoom: _Optional[int] = ..., max_zoom: _Optional[int] = ..., min_points: _Optional[int] = ..., min_weight: _Optional[float] = ..., levels: _Optional[_Iterable[_Union[PropertyLevel, _Mapping]]] = ..., at_heaviest: bool = ..., aggregate: _Optional[_Iterable[str]] = ..., count_by: _Optional[_Iterable[str]] = ..., selection: _Optional[_Union[_collider_pb2.Selection, _Mapping]] = ..., max_staleness_seconds: _Optional[float] = ...) -> None: ...

class PropertyLevel(_message.Message):
    __slots__ = ["from_zoom", "property"]
    FROM_ZOOM_FIELD_NUMBER: _ClassVar[int]
    PROPERTY_FIELD_NUMBER: _ClassVar[int]
    from_zoom: int
    property: str
    def __init__(self, from_zoom: _Optional[int] = ..., property: _Optional[str] = ...) -> None: ...

class Vectors(_message.Message):
    __slots__ = ["coordinates", "dimensions", "weights"]
    COORDINATES_FIELD_NUMBER: _ClassVar[int]
    DIMENSIONS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    coordinates: _containers.RepeatedScalarFieldContainer[float]
    dimensions: int
    weights: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, dimensions: _Optional[int] = ..., coordinates: _Optional[_Iterable[float]] = ..., weights: _Optional[_Iterable[float]] = ...) -> None: ...

class Role(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class MapClusterMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
