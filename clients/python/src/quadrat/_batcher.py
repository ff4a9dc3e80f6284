"""Joins the calls that are made on one world at the same time."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Coroutine, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from ._calls import WorldCalls
from ._endpoints import Endpoints
from ._pieces import BYTES
from .changes import WriteReport
from .colliders import Id, id_of
from .errors import QuadratError, StatusCode, late
from .v1 import collider_pb2, query_pb2

T = TypeVar("T")

# A slow read holds later calls up for no longer, in seconds.
_PATIENCE = 0.02
# A larger item gains nothing from company.
_SMALL_BYTES = 8192
# Well below the calls that a node takes at once.
_MOST_READS = 64

# One item can be the cause of these.
_REFUSALS = (
    StatusCode.INVALID_ARGUMENT,
    StatusCode.OUT_OF_RANGE,
    StatusCode.FAILED_PRECONDITION,
    StatusCode.RESOURCE_EXHAUSTED,
    StatusCode.UNIMPLEMENTED,
)

Send = Callable[[list["_Call"]], Awaitable[Sequence[Any]]]


@dataclass(slots=True)
class _Call:
    item: Any
    send: Send
    # Calls of equal kind share a batch. None goes alone.
    kind: Hashable
    writes: bool
    # Cancelled or failed once its caller has left.
    answer: asyncio.Future[Any]
    name: Id = 0
    size: int = 0
    sent: bool = False


class Batcher:
    """Works in rounds, each with all the calls that have come since the last began.

    A round's writes go in the order of their calls, and then its reads together. So a read sees
    every write that was called before it, and may see later ones.
    """

    def __init__(self, endpoints: Endpoints, world: str) -> None:
        self._order = endpoints.order
        self._calls = WorldCalls(endpoints, world)
        self._waiting: list[_Call] = []
        self._running = False
        self._read_slots = asyncio.Semaphore(_MOST_READS)
        # An event loop keeps only weak references to its tasks.
        self._tasks: set[asyncio.Task[None]] = set()

    async def write(self, changes: collider_pb2.Changes, timeout: float | None) -> WriteReport:
        size = changes.ByteSize()
        single = _single(changes) if size <= _SMALL_BYTES else None
        if single is None:
            return await self.alone(partial(self._calls.write, changes), timeout, writes=True)
        name, kind = single
        call = _Call(changes, self._write_all, kind, True, _future(), name, size)
        report: WriteReport = await self._submit(call, timeout)
        return report

    async def query(
        self,
        queries: Sequence[query_pb2.Query],
        with_keys: bool,
        keep_going: bool,
        timeout: float | None,
    ) -> list[query_pb2.QueryResult]:
        if len(queries) != 1 or queries[0].ByteSize() > _SMALL_BYTES:
            work = partial(self._calls.query, queries, with_keys, keep_going)
            return await self.alone(work, timeout)

        def send(calls: list[_Call]) -> Awaitable[Sequence[Any]]:
            return self._calls.query([call.item for call in calls], with_keys, keep_going)

        call = _Call(queries[0], send, ("query", with_keys, keep_going), False, _future())
        return [await self._submit(call, timeout)]

    async def get(
        self, names: Sequence[Id], timeout: float | None
    ) -> list[collider_pb2.Collider | None]:
        for name in names:
            id_of(name)  # A bad one must fail here, and not in a batch.
        if len(names) != 1:
            return await self.alone(partial(self._calls.get, names), timeout)

        def send(calls: list[_Call]) -> Awaitable[Sequence[Any]]:
            return self._calls.get([call.item for call in calls])

        return [await self._submit(_Call(names[0], send, "get", False, _future()), timeout)]

    async def alone(
        self, work: Callable[[], Awaitable[T]], timeout: float | None, writes: bool = False
    ) -> T:
        """Gives any other call its place in the order."""

        async def send(_: list[_Call]) -> Sequence[T]:
            async with contextlib.nullcontext() if writes else self._read_slots:
                return [await work()]

        answer: T = await self._submit(_Call(None, send, None, writes, _future()), timeout)
        return answer

    async def _submit(self, call: _Call, timeout: float | None) -> Any:
        self._waiting.append(call)
        if not self._running:
            self._running = True
            self._start(self._run())
        loop = call.answer.get_loop()
        timer = None if timeout is None else loop.call_later(timeout, _expire, call, timeout)
        try:
            return await call.answer
        except (asyncio.CancelledError, QuadratError) as error:
            left = not isinstance(error, QuadratError) or error.code == StatusCode.DEADLINE_EXCEEDED
            if left and call.writes and call.sent:
                self._order.fence()
            raise
        finally:
            if timer is not None:
                timer.cancel()

    def _start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def _run(self) -> None:
        try:
            while self._waiting:
                calls, self._waiting = self._waiting, []
                for batch in _write_batches([call for call in calls if call.writes]):
                    await asyncio.wait([self._send(batch)])
                reads = _read_batches([call for call in calls if not call.writes])
                if sending := [self._send(batch) for batch in reads]:
                    await asyncio.wait(sending, timeout=_PATIENCE)
        finally:
            self._running = False

    def _send(self, batch: list[_Call]) -> asyncio.Task[None]:
        """The task is cancelled if all its callers leave."""
        listening = len(batch)

        def left(_: object) -> None:
            nonlocal listening
            listening -= 1
            if listening == 0:
                task.cancel()

        task = self._start(self._answer(batch))
        for call in batch:
            call.answer.add_done_callback(left)
        return task

    async def _answer(self, batch: list[_Call]) -> None:
        """A refused batch has changed nothing, and is halved until the bad item is alone."""
        batch = [call for call in batch if not call.answer.done()]
        if not batch:
            return
        for call in batch:
            call.sent = True
        try:
            answers = await batch[0].send(batch)
        except Exception as error:
            if len(batch) > 1 and _blames_an_item(error):
                await self._answer(batch[: len(batch) // 2])
                await self._answer(batch[len(batch) // 2 :])
                return
            for call in batch:
                if not call.answer.done():
                    call.answer.set_exception(_own(error))
            return
        for call, answer in zip(batch, answers, strict=True):
            if not call.answer.done():
                call.answer.set_result(answer)

    async def _write_all(self, calls: list[_Call]) -> Sequence[WriteReport]:
        sent = calls

        def still_wanted() -> collider_pb2.Changes:
            nonlocal sent
            sent = [call for call in calls if not call.answer.done()]
            changes = collider_pb2.Changes()
            for call in sent:
                # They have the same one, and merging would repeat its vertices.
                if changes.move.HasField("create"):
                    changes.move.ClearField("create")
                changes.MergeFrom(call.item)
            return changes

        report = await self._calls.write_latest(still_wanted, calls[0].item.move)
        unknown, unmatched, stale = set(report.unknown), set(report.unmatched), set(report.stale)
        known = [call.name for call in sent if call.name not in unknown and call.name not in stale]
        outside = set(known) if report.outside else set()
        if 0 < report.outside < len(known):
            outside = await self._calls.outside(known)

        def own(name: Id) -> WriteReport:
            if name in unknown:
                return WriteReport([name])
            if name in unmatched:
                return WriteReport(unmatched=[name])
            if name in stale:
                return WriteReport(stale=[name])
            return WriteReport([], int(report.removed > 0), int(name in outside))

        return [own(call.name) for call in calls]


def _future() -> asyncio.Future[Any]:
    return asyncio.get_running_loop().create_future()


def _expire(call: _Call, timeout: float) -> None:
    if not call.answer.done():
        call.answer.set_exception(late(timeout))


def _own(error: Exception) -> Exception:
    """An exception gathers the traceback of whoever raises it, so callers must not share one."""
    return QuadratError(error.code, error.message) if isinstance(error, QuadratError) else error


def _blames_an_item(error: Exception) -> bool:
    return isinstance(error, QuadratError) and (
        error.code in _REFUSALS
        or (error.code == StatusCode.NOT_FOUND and error.message.startswith("queries["))
    )


def _single(changes: collider_pb2.Changes) -> tuple[Id, Hashable] | None:
    """The one collider that a write concerns, and what others must share to be joined to it."""
    move = changes.move
    names: list[Id] = [*changes.remove, *changes.remove_keys, *move.ids, *move.keys]
    names += (collider.key or collider.id for collider in changes.put)
    names += (patch.collider.key or patch.collider.id for patch in changes.patch)
    if len(names) != 1 or changes.remove_where:
        return None
    columns = (move.ids, move.keys, move.xy, move.rotations, move.orientations, move.observed)
    time = changes.time if changes.HasField("time") else None
    create = move.create.SerializeToString(deterministic=True) if move.HasField("create") else None
    sizes = (len(each) for each in columns)
    return names[0], (time, create, len(changes.put), len(changes.patch), *sizes)


def _write_batches(calls: list[_Call]) -> Iterator[list[_Call]]:
    """Only neighbours are joined, and never two for one collider, which a node would reorder."""
    batch: list[_Call] = []
    written: set[int] = set()
    size = 0
    for call in calls:
        number = id_of(call.name)
        if batch and (
            call.kind is None
            or call.kind != batch[0].kind
            or number in written
            or size + call.size > BYTES
        ):
            yield batch
            batch, written, size = [], set(), 0
        batch.append(call)
        written.add(number)
        size += call.size
    if batch:
        yield batch


def _read_batches(calls: list[_Call]) -> Iterator[list[_Call]]:
    kinds: dict[Hashable, list[_Call]] = {}
    for call in calls:
        if call.kind is None:
            yield [call]
        else:
            kinds.setdefault(call.kind, []).append(call)
    yield from kinds.values()
