"""The client for asyncio. A client and all that comes from it belong to one event loop."""

import os
import weakref
from typing import Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._batcher import Batcher
from ._endpoints import Endpoints
from .changes import add_doubles
from .clustering import Dbscan
from .errors import StatusCode, deadline
from .feeds import Feed
from .settings import Settings, to_fields
from .steps import Stepper
from .v1 import clustering_service_pb2 as clustering_pb
from .v1 import node_service_pb2 as node_pb
from .v1 import world_service_pb2 as world_pb
from .watches import Watch, WatchGroup
from .world import World

__all__ = ["Client", "Feed", "Stepper", "Watch", "WatchGroup", "World", "connect"]

_WORLDS_IN_PAGE = 1000


class Client:
    """A connection to a cluster. Calls that fail raise `QuadratError`."""

    def __init__(self, endpoints: Endpoints, timeout: float | None) -> None:
        self._endpoints = endpoints
        self._timeout = timeout
        self._batchers: weakref.WeakValueDictionary[str, Batcher] = weakref.WeakValueDictionary()

    def world(self, name: str, *, keys: bool = True) -> World:
        """A handle on a world. It makes no call. Without `keys`, lists of ids have only numbers."""
        batcher = self._batchers.setdefault(name, Batcher(self._endpoints, name))
        return World(name, self._endpoints, batcher, self._timeout, keys)

    async def create_world(self, name: str, **settings: Unpack[Settings]) -> World:
        """ALREADY_EXISTS after an attempt whose outcome was unknown counts as success."""
        source = settings.pop("copy_of", None)
        world = world_pb.World(name=name, **to_fields(settings))
        request = world_pb.CreateWorldRequest(world=world, copy_of=source)
        async with deadline(self._timeout):
            await self._endpoints.call_once(
                request, world_pb.CreateWorldResponse, StatusCode.ALREADY_EXISTS
            )
        return self.world(name)

    async def worlds(self, prefix: str = "") -> list[world_pb.World]:
        """Those whose names begin with the prefix, in the order of their names."""
        reply = await self._list(prefix, usage=False)
        # A node of release 1.1 ignores the prefix.
        return [world for world in reply.worlds if world.name.startswith(prefix)]

    async def usage(self, prefix: str = "") -> dict[str, world_pb.WorldUsage]:
        """What each world uses, summed over the nodes."""
        reply = await self._list(prefix, usage=True)
        both = zip(reply.worlds, reply.usage, strict=True)
        return {world.name: used for world, used in both if world.name.startswith(prefix)}

    async def status(self) -> node_pb.GetStatusResponse:
        request = node_pb.GetStatusRequest()
        return await self._endpoints.call(request, node_pb.GetStatusResponse, self._timeout)

    async def dbscan(
        self,
        vectors: ArrayLike,
        eps: float,
        min_points: int,
        *,
        weights: ArrayLike | None = None,
        summaries: bool = False,
    ) -> Dbscan:
        """DBSCAN over rows of 1 to 16 numbers that are in no world. Their ids count from 0."""
        rows = np.asarray(vectors, dtype=np.float64)
        if rows.ndim != 2:
            raise ValueError(f"expected a row for each vector, not an array of shape {rows.shape}")
        request = clustering_pb.DbscanRequest(
            eps=eps, min_points=min_points, weighted=weights is not None, summaries=summaries
        )
        request.vectors.dimensions = rows.shape[1]
        add_doubles(request.vectors, "coordinates", rows)
        if weights is not None:
            add_doubles(request.vectors, "weights", np.asarray(weights))
        pages = self._endpoints.pages(request, clustering_pb.DbscanResponse, self._timeout)
        return await Dbscan.from_pages(pages)

    async def _list(self, prefix: str, usage: bool) -> world_pb.ListWorldsResponse:
        request = world_pb.ListWorldsRequest(usage=usage, prefix=prefix, page_size=_WORLDS_IN_PAGE)
        joined = world_pb.ListWorldsResponse()
        while True:
            page = await self._endpoints.call(request, world_pb.ListWorldsResponse, self._timeout)
            joined.MergeFrom(page)
            if not page.next_page_token:
                return joined
            request.page_token = page.next_page_token

    async def close(self) -> None:
        """Open calls and streams get CANCELLED."""
        self._endpoints.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


def connect(
    *addresses: str,
    token: str | None = None,
    tls: bool | str | os.PathLike[str] = False,
    timeout: float | None = 600,
    retry_for: float = 30,
) -> Client:
    """Takes HOST:PORT of one or more nodes. It connects on the first call.

    `tls` is True for the usual authorities, or the PEM file of your own. A call that is UNAVAILABLE
    goes to one address after another for `retry_for` seconds. `timeout` is the deadline of a call
    with its retries, and of each page of a streamed reply; a node gives up on most much sooner.
    """
    return Client(Endpoints(addresses, token, tls, retry_for), timeout)
