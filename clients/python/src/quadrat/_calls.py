"""The reads and writes of one world, as requests. Each list of items travels together."""

from collections.abc import Callable, Sequence

from ._endpoints import Endpoints
from ._fixes import require_fixes
from ._numbering import Numbering
from ._pieces import cut, cut_changes, key_size, message_size, sum_reports
from ._transport import Channel
from .changes import WriteReport
from .colliders import Id, split
from .v1 import collider_pb2, query_pb2
from .v1 import collider_service_pb2 as pb

# A reply has about so many bytes for each collider that it was asked for.
_COLLIDER_BYTES = 100


class WorldCalls:
    def __init__(self, endpoints: Endpoints, world: str) -> None:
        self._endpoints = endpoints
        self._world = world

    async def write(self, changes: collider_pb2.Changes) -> WriteReport:
        numbering = Numbering()
        reports = []
        for piece in cut_changes(changes):
            with numbering.sending(piece):
                reports.append(await self._write_piece(piece))
        return sum_reports(reports)

    async def _write_piece(self, piece: collider_pb2.Changes) -> WriteReport:
        return await self.write_latest(lambda: piece, piece.move)

    async def write_latest(
        self, changes: Callable[[], collider_pb2.Changes], like: collider_pb2.Moves
    ) -> WriteReport:
        """Each attempt asks anew what to send, so that it can leave out what was given up.

        Its moves use the same fields as `like`.
        """

        async def attempt(channel: Channel) -> pb.WriteResponse:
            await require_fixes(channel, like)
            return await self._endpoints.order.attempt(
                lambda order: channel.call(
                    pb.WriteRequest(world=self._world, changes=changes(), order=order),
                    pb.WriteResponse,
                )
            )

        return WriteReport.from_message((await self._endpoints.retrying(attempt)).report)

    async def query(
        self, queries: Sequence[query_pb2.Query], with_keys: bool, keep_going: bool = False
    ) -> list[query_pb2.QueryResult]:
        results: list[query_pb2.QueryResult] = []
        numbering = Numbering()
        for piece in cut(queries, message_size):
            request = pb.QueryRequest(
                world=self._world, queries=piece, with_keys=with_keys, keep_going=keep_going
            )
            with numbering.sending(request):
                reply = await self._endpoints.call(request, pb.QueryResponse, None)
                for result in reply.results if keep_going else ():
                    if result.HasField("error"):
                        result.error.message = numbering.renumber(result.error.message)
            results += reply.results
        return results

    async def get(self, names: Sequence[Id]) -> list[collider_pb2.Collider | None]:
        found: dict[Id, collider_pb2.Collider] = {}
        for piece in cut(dict.fromkeys(names), _get_size):
            ids, keys = split(piece)
            request = pb.GetRequest(world=self._world, ids=ids, keys=keys)
            for collider in (await self._endpoints.call(request, pb.GetResponse, None)).colliders:
                found[collider.id] = found[collider.key or collider.id] = collider
        return [found.get(name) for name in names]

    async def outside(self, names: Sequence[Id]) -> set[Id]:
        """Those outside the bounds, which a report only counts. Their own shapes find nothing."""
        found = zip(names, await self.get(names), strict=True)
        stored = {name: collider.shape for name, collider in found if collider is not None}
        queries = [
            query_pb2.Query(intersect=shape, detail=query_pb2.DETAIL_ANY)
            for shape in stored.values()
        ]
        results = await self.query(queries, with_keys=False)
        return {name for name, result in zip(stored, results, strict=True) if not result.any}


def _get_size(name: Id) -> int:
    return _COLLIDER_BYTES + (key_size(name) if isinstance(name, str) else 0)
