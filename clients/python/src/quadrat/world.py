"""The calls on one world, for asyncio."""

import asyncio
from collections.abc import AsyncGenerator, Collection, Iterable, Mapping, Sequence
from contextlib import aclosing
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import Any, Self, TypedDict, TypeVar, Unpack

import grpc
import numpy as np
from google.protobuf.message import Message
from numpy.typing import ArrayLike, NDArray

from . import query as ask
from ._batcher import Batcher
from ._endpoints import Endpoints
from .changes import Changes, Moves, Patch, Times, WriteReport
from .clustering import Dbscan, HeatMap, Level, MapCluster, MapOptions, OpenedCluster
from .colliders import Collider, Filter, Id, Template, named, selection, several
from .errors import StatusCode
from .feeds import Feed
from .query import Hit, Query, Result
from .settings import Layout, to_fields
from .shapes import Coordinates, ShapeLike, to_rect
from .steps import Contact, ContactOptions, Stepper, read_contacts
from .v1 import clustering_service_pb2 as clustering_pb
from .v1 import collider_service_pb2 as collider_pb
from .v1 import feed_service_pb2 as feed_pb
from .v1 import world_service_pb2 as world_pb
from .watches import Watch, WatchGroup, WatchOptions

R = TypeVar("R", bound=Message)

_USUAL_MAP = MapOptions()


class Attributes(TypedDict, total=False):
    """As those of a `Collider`."""

    priority: int
    layers: int
    mask: int
    weight: float
    properties: Mapping[str, Any] | None
    ttl: float
    group: int
    one_way: Coordinates | None


class PatchParts(TypedDict, total=False):
    """As those of a `Patch`."""

    set: Mapping[str, Any] | None
    unset: Collection[str]
    expect: Mapping[str, Any] | None
    layers: int | None
    mask: int | None
    shape: ShapeLike | None


@dataclass(frozen=True, eq=False)
class World:
    """A handle on a world.

    Calls with one item each that are made at the same time travel as one batch, and a bad item
    fails only its own caller. Writes and steps land in the order of their calls, and a read sees
    every one that was called before it. A write above 2 MiB goes in pieces; a bad item then stops
    the rest, but the pieces before it stay applied.
    """

    name: str
    _endpoints: Endpoints = field(repr=False)
    _batcher: Batcher = field(repr=False)
    _timeout: float | None = field(repr=False)
    _keys: bool = field(repr=False)

    def with_timeout(self, seconds: float | None) -> Self:
        """A handle whose calls have another deadline."""
        return replace(self, _timeout=seconds)

    async def describe(self) -> world_pb.GetWorldResponse:
        """The settings, the number of colliders and the span of the history."""
        return await self._call(world_pb.GetWorldRequest(name=self.name), world_pb.GetWorldResponse)

    async def cells(self) -> list[world_pb.Cell]:
        request = world_pb.DescribeTreeRequest(name=self.name)
        return list((await self._call(request, world_pb.DescribeTreeResponse)).cells)

    async def update(self, **layout: Unpack[Layout]) -> world_pb.World:
        """Changes the layout in one step. What is left out stays as it is."""
        request = world_pb.UpdateWorldRequest(name=self.name, **to_fields(layout))
        return (await self._call(request, world_pb.UpdateWorldResponse, writes=True)).world

    async def rebalance(self) -> int:
        """Splits and merges an adaptive world's cells now, and returns their number."""
        request = world_pb.RebalanceWorldRequest(name=self.name)
        return (await self._call(request, world_pb.RebalanceWorldResponse)).cell_count

    async def clear(self) -> None:
        request = world_pb.ClearWorldRequest(name=self.name)
        await self._call_once(request, world_pb.ClearWorldResponse, None)

    async def delete(self) -> None:
        request = world_pb.DeleteWorldRequest(name=self.name)
        await self._call_once(request, world_pb.DeleteWorldResponse, StatusCode.NOT_FOUND)

    async def write(self, changes: Changes) -> WriteReport:
        return await self._batcher.write(changes.to_message(), self._timeout)

    async def put(
        self, id: Id, shape: ShapeLike, time: float | None = None, **attributes: Unpack[Attributes]
    ) -> WriteReport:
        """Adds a collider, or replaces the one with this id."""
        return await self.write(Changes(put=[Collider(id, shape, **attributes)], time=time))

    async def put_many(
        self, colliders: Iterable[Collider], time: float | None = None
    ) -> WriteReport:
        return await self.write(Changes(put=colliders, time=time))

    async def patch(
        self, id: Id, time: float | None = None, **parts: Unpack[PatchParts]
    ) -> WriteReport:
        """Changes part of a collider, unless the report calls it unknown or unmatched."""
        return await self.write(Changes(patch=[Patch(id, **parts)], time=time))

    async def move(
        self,
        id: Id,
        *center: float,
        rotation: float | None = None,
        orientation: Coordinates | None = None,
        observed: float | datetime | np.datetime64 | None = None,
        create: Template | None = None,
        time: float | None = None,
    ) -> WriteReport:
        moves = Moves([id], center, rotation, orientation, observed=observed, create=create)
        return await self.write(Changes(move=moves, time=time))

    async def move_many(
        self,
        ids: Sequence[Id] | NDArray[Any],
        positions: ArrayLike,
        *,
        rotations: ArrayLike | None = None,
        orientations: ArrayLike | None = None,
        observed: Times | None = None,
        create: Template | None = None,
        time: float | None = None,
    ) -> WriteReport:
        """Takes lists or NumPy arrays. See `Moves`."""
        moves = Moves(ids, positions, rotations, orientations, observed=observed, create=create)
        return await self.write(Changes(move=moves, time=time))

    async def remove(self, *ids: Id, time: float | None = None) -> WriteReport:
        return await self.write(Changes(remove=ids, time=time))

    async def remove_where(
        self,
        region: ShapeLike | None = None,
        filter: Filter | None = None,
        time: float | None = None,
    ) -> WriteReport:
        return await self.write(Changes(remove_where=[selection(region, filter)], time=time))

    async def get(self, id: Id) -> Collider | None:
        return (await self.get_many([id]))[0]

    async def get_many(self, ids: Iterable[Id]) -> list[Collider | None]:
        """One for each id, with None for an unknown one."""
        found = await self._batcher.get(several(ids), self._timeout)
        return [None if each is None else Collider.from_message(each) for each in found]

    async def query(self, queries: Iterable[Query], *, keep_going: bool = False) -> list[Result]:
        """One result for each query. The module `quadrat.query` makes them.

        With `keep_going`, one that cannot be answered gets an `error`, and fails no other.
        """
        results = await self._batcher.query(list(queries), self._keys, keep_going, self._timeout)
        return [Result.from_message(result) for result in results]

    async def intersect(
        self, shape: ShapeLike | Id, **options: Unpack[ask.IntersectOptions]
    ) -> list[Id]:
        """What touches a shape or a stored collider, by priority and then by id."""
        return (await self._ask(ask.intersect(shape, "ids", **options))).ids

    async def hits(
        self, shape: ShapeLike | Id, **options: Unpack[ask.IntersectOptions]
    ) -> list[Hit]:
        """The same, with the colliders and how deep they overlap."""
        return (await self._ask(ask.intersect(shape, "hits", **options))).hits

    async def count(self, shape: ShapeLike | Id, **options: Unpack[ask.IntersectOptions]) -> int:
        return (await self._ask(ask.intersect(shape, "count", **options))).count

    async def touches(self, shape: ShapeLike | Id, **options: Unpack[ask.IntersectOptions]) -> bool:
        return (await self._ask(ask.intersect(shape, "any", **options))).any

    async def nearest(
        self, origin: Coordinates | Id, **options: Unpack[ask.NearestOptions]
    ) -> list[Hit]:
        """The nearest colliders: one, or `limit`."""
        return (await self._ask(ask.nearest(origin, "hits", **options))).hits

    async def cast(
        self, shape: ShapeLike | Id, motion: Coordinates, **options: Unpack[ask.CastOptions]
    ) -> list[Hit]:
        """What a shape meets on its way, in order. With a point it is a ray."""
        return (await self._ask(ask.cast(shape, motion, "hits", **options))).hits

    async def slide(
        self, shape: ShapeLike | Id, motion: Coordinates, **options: Unpack[ask.SlideOptions]
    ) -> Result:
        """How far a character gets, whether it ends on ground, and what it met."""
        return await self._ask(ask.slide(shape, motion, "ids", **options))

    async def scan(
        self, region: ShapeLike | None = None, filter: Filter | None = None
    ) -> AsyncGenerator[Collider, None]:
        """Each collider once, in no order. A node's failure midway raises UNAVAILABLE."""
        request = collider_pb.ScanRequest(world=self.name, selection=selection(region, filter))
        async with aclosing(self._pages(request, collider_pb.ScanResponse)) as pages:
            async for page in pages:
                for collider in page.colliders:
                    yield Collider.from_message(collider)

    async def contacts(
        self, region: ShapeLike | None = None, normals: bool = False
    ) -> list[Contact]:
        """All present contacts."""
        options = ContactOptions(region=region, normals=normals).to_message()
        request = collider_pb.GetContactsRequest(
            world=self.name, options=options, with_keys=self._keys
        )
        reply = await self._call(request, collider_pb.GetContactsResponse)
        return list(read_contacts(reply.contacts).values())

    def stepper(self) -> Stepper:
        return Stepper(self._endpoints, self._batcher, self.name, self._keys, self._timeout)

    def watch(self, region: ShapeLike, **options: Unpack[WatchOptions]) -> Watch:
        return Watch(self._endpoints, self.name, region, options)

    def watch_many(self) -> WatchGroup:
        return WatchGroup(self._endpoints, self.name)

    async def create_feed(
        self,
        name: str,
        *,
        zone_layers: int,
        visitor_layers: int,
        exit_margin: float = 0,
        dwell_seconds: float = 0,
        same_property: str = "",
        keep_seconds: float = 0,
    ) -> None:
        """Records visits from now on, beginning with an enter for each visitor that is inside.

        A visitor leaves once it is further than `exit_margin` from the zone, and dwells after
        `dwell_seconds`. A zone that has `same_property` concerns only visitors with the same value.
        Events stay for `keep_seconds`; 0 means a day.
        """
        feed = feed_pb.Feed(
            world=self.name,
            name=name,
            zone_layers=zone_layers,
            visitor_layers=visitor_layers,
            exit_margin=exit_margin,
            dwell_seconds=dwell_seconds,
            same_property=same_property,
            keep_seconds=keep_seconds,
        )
        request = feed_pb.CreateFeedRequest(feed=feed)
        await self._call_once(request, feed_pb.CreateFeedResponse, StatusCode.ALREADY_EXISTS)

    async def feeds(self) -> list[feed_pb.FeedState]:
        """Each one's settings, size and readers, and the cursor of its end."""
        request = feed_pb.ListFeedsRequest(world=self.name)
        return list((await self._call(request, feed_pb.ListFeedsResponse)).feeds)

    def feed(
        self, name: str, *, reader: str = "", after: bytes = b"", follow: bool = False
    ) -> Feed:
        """The events after a cursor, or else after the reader's stored one, or else all.

        With `follow` it waits for new ones. Without, it ends after those of the writes so far.
        """
        request = feed_pb.ReadFeedRequest(
            world=self.name, name=name, reader=reader, after=after, follow=follow
        )
        return Feed(self._endpoints, self._batcher, request, self._timeout)

    async def delete_feed(self, name: str) -> None:
        request = feed_pb.DeleteFeedRequest(world=self.name, name=name)
        await self._call_once(request, feed_pb.DeleteFeedResponse, StatusCode.NOT_FOUND)

    async def delete_reader(self, feed: str, reader: str) -> None:
        """Forgets its cursor, so that it starts again at the oldest event."""
        request = feed_pb.DeleteReaderRequest(world=self.name, name=feed, reader=reader)
        await self._call_once(request, feed_pb.DeleteReaderResponse, StatusCode.NOT_FOUND)

    async def dbscan(
        self,
        eps: float,
        min_points: int,
        *,
        region: ShapeLike | None = None,
        filter: Filter | None = None,
        weighted: bool = False,
        summaries: bool = False,
    ) -> Dbscan:
        request = clustering_pb.DbscanRequest(
            world=self.name,
            eps=eps,
            min_points=min_points,
            selection=selection(region, filter),
            weighted=weighted,
            summaries=summaries,
            with_keys=self._keys,
        )
        return await Dbscan.from_pages(self._pages(request, clustering_pb.DbscanResponse))

    async def map_clusters(
        self, zoom: int, bounds: Coordinates | None = None, options: MapOptions = _USUAL_MAP
    ) -> list[MapCluster]:
        """The map clusters and lone points in a viewport."""
        request = clustering_pb.GetMapClustersRequest(
            world=self.name,
            zoom=zoom,
            bounds=None if bounds is None else to_rect(bounds),
            options=options.to_message(),
        )
        reply = await self._call(request, clustering_pb.GetMapClustersResponse)
        return [MapCluster.from_message(cluster) for cluster in reply.clusters]

    async def map_cluster(
        self, id: str, options: MapOptions = _USUAL_MAP, *, limit: int = 10, offset: int = 0
    ) -> OpenedCluster:
        """Takes the options that gave the id. The limit and offset are those of its leaves."""
        request = clustering_pb.GetMapClusterRequest(
            world=self.name,
            id=id,
            options=options.to_message(),
            leaf_limit=limit,
            leaf_offset=offset,
        )
        reply = await self._call(request, clustering_pb.GetMapClusterResponse)
        return OpenedCluster(
            MapCluster.from_message(reply.cluster),
            [MapCluster.from_message(child) for child in reply.children],
            [Collider.from_message(leaf) for leaf in reply.leaves],
        )

    async def tile(self, z: int, x: int, y: int, options: MapOptions = _USUAL_MAP) -> bytes:
        """A Mapbox Vector Tile."""
        request = clustering_pb.GetTileRequest(
            world=self.name, z=z, x=x, y=y, options=options.to_message()
        )
        return (await self._call(request, clustering_pb.GetTileResponse)).tile

    async def heat_map(
        self,
        columns: int,
        rows: int,
        bounds: Coordinates | None = None,
        *,
        property: str = "",
        region: ShapeLike | None = None,
        filter: Filter | None = None,
    ) -> HeatMap:
        """Sums a property, or else the weights, into a grid."""
        request = clustering_pb.GetHeatMapRequest(
            world=self.name,
            bounds=None if bounds is None else to_rect(bounds),
            columns=columns,
            rows=rows,
            property=property,
            selection=selection(region, filter),
        )
        reply = await self._call(request, clustering_pb.GetHeatMapResponse)
        return HeatMap(
            np.fromiter(reply.counts, np.uint64).reshape(rows, columns),
            np.fromiter(reply.sums, np.float64).reshape(rows, columns),
        )

    async def levels(
        self,
        bounds: Coordinates | None = None,
        *,
        max_level: int | None = None,
        pixel_size: float | None = None,
        region: ShapeLike | None = None,
        filter: Filter | None = None,
    ) -> AsyncGenerator[Level, None]:
        """The points of a scatter plot, from coarse to fine."""
        if max_level is not None and pixel_size is not None:
            raise ValueError("give max_level or pixel_size, not both")
        request = clustering_pb.GetLevelsRequest(
            world=self.name,
            bounds=None if bounds is None else to_rect(bounds),
            max_level=max_level,
            pixel_size=pixel_size,
            selection=selection(region, filter),
            with_keys=self._keys,
        )
        async with aclosing(self._pages(request, clustering_pb.GetLevelsResponse)) as pages:
            async for page in pages:
                xy = np.fromiter(page.xy, np.float64).reshape(-1, 2)
                yield Level(page.level, named(page.ids, page.keys), xy)

    async def _ask(self, query: Query) -> Result:
        return (await self.query([query]))[0]

    async def _call(self, request: Message, reply: type[R], writes: bool = False) -> R:
        work = partial(self._endpoints.call, request, reply, None)
        return await self._batcher.alone(work, self._timeout, writes)

    async def _call_once(
        self, request: Message, reply: type[Message], repeated: grpc.StatusCode | None
    ) -> None:
        work = partial(self._endpoints.call_once, request, reply, repeated)
        await self._batcher.alone(work, self._timeout, writes=True)

    async def _pages(self, request: Message, reply: type[R]) -> AsyncGenerator[R, None]:
        await self._batcher.alone(partial(asyncio.sleep, 0), self._timeout)
        async with aclosing(self._endpoints.pages(request, reply, self._timeout)) as pages:
            async for page in pages:
                yield page
