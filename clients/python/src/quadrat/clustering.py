"""DBSCAN, map clusters, heat maps and levels of detail."""

from collections.abc import AsyncIterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .colliders import Collider, Filter, Id, named, selection
from .shapes import ShapeLike
from .v1 import clustering_service_pb2 as pb


@dataclass(frozen=True)
class Dbscan:
    """For each id, by ascending number: its cluster or -1 for noise, and whether it is a core."""

    ids: list[Id]
    labels: NDArray[np.int32]
    core: NDArray[np.bool_]
    summaries: list[pb.DbscanSummary]

    @staticmethod
    async def from_pages(pages: AsyncIterable[pb.DbscanResponse]) -> "Dbscan":
        ids: list[Id] = []
        whole = pb.DbscanResponse()
        async for page in pages:
            ids += named(page.ids, page.keys)
            whole.MergeFrom(page)
        labels = np.fromiter(whole.clusters, np.int32)
        core = np.fromiter(whole.roles, np.int8) == pb.ROLE_CORE
        return Dbscan(ids, labels, core, list(whole.summaries))


@dataclass(frozen=True, kw_only=True)
class MapOptions:
    """How points become map clusters. The fields are those of MapClusterOptions in the protos.

    `levels` maps a zoom to the property that groups from there on.
    """

    method: Literal["greedy", "grid", "density", "property"] = "greedy"
    radius: float | None = None
    extent: int | None = None
    min_zoom: int | None = None
    max_zoom: int | None = None
    min_points: int | None = None
    min_weight: float | None = None
    levels: Mapping[int, str] | None = None
    at_heaviest: bool = False
    aggregate: Sequence[str] = ()
    count_by: Sequence[str] = ()
    region: ShapeLike | None = None
    filter: Filter | None = None
    max_staleness: float | None = None

    def to_message(self) -> pb.MapClusterOptions:
        levels = sorted((self.levels or {}).items())
        return pb.MapClusterOptions(
            method=f"MAP_CLUSTER_METHOD_{self.method.upper()}",
            radius=self.radius,
            extent=self.extent,
            min_zoom=self.min_zoom,
            max_zoom=self.max_zoom,
            min_points=self.min_points,
            min_weight=self.min_weight,
            levels=[pb.PropertyLevel(from_zoom=zoom, property=name) for zoom, name in levels],
            at_heaviest=self.at_heaviest,
            aggregate=self.aggregate,
            count_by=self.count_by,
            selection=selection(self.region, self.filter),
            max_staleness_seconds=self.max_staleness,
        )


@dataclass(frozen=True, slots=True)
class MapCluster:
    """A map cluster, or a lone point, which has a `collider` and an empty `id`."""

    id: str
    x: float
    y: float
    count: int
    weight: float
    bounds: tuple[float, float, float, float]
    min_zoom: int
    max_zoom: int
    expansion_zoom: int
    aggregates: Mapping[str, pb.Aggregate]
    collider: Collider | None

    @staticmethod
    def from_message(cluster: pb.MapCluster) -> "MapCluster":
        box = cluster.bounds
        return MapCluster(
            cluster.id,
            cluster.x,
            cluster.y,
            cluster.count,
            cluster.weight,
            (box.min_x, box.min_y, box.max_x, box.max_y),
            cluster.min_zoom,
            cluster.max_zoom,
            cluster.expansion_zoom,
            dict(cluster.aggregates),
            Collider.from_message(cluster.collider) if cluster.HasField("collider") else None,
        )


class OpenedCluster(NamedTuple):
    """A map cluster, what it falls into at its expansion zoom, and a page of its leaves."""

    cluster: MapCluster
    children: list[MapCluster]
    leaves: list[Collider]


class HeatMap(NamedTuple):
    """Indexed by row and column, from min_y and min_x up."""

    counts: NDArray[np.uint64]
    sums: NDArray[np.float64]


class Level(NamedTuple):
    """Points of one level of detail, with a row of x and y for each. A large level has several."""

    level: int
    ids: list[Id]
    xy: NDArray[np.float64]
