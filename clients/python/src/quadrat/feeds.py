"""Feeds: who entered, left and dwelt in which zone."""

import asyncio
from collections import deque
from dataclasses import dataclass
from functools import partial
from typing import Literal, Self

from ._batcher import Batcher
from ._endpoints import Endpoints
from ._transport import Channel, Stream
from .colliders import Id
from .errors import QuadratError, deadline
from .shapes import from_vector
from .v1 import feed_service_pb2 as pb

Kind = Literal["enter", "exit", "dwell", "unknown"]
Cause = Literal["move", "put", "remove", "expiry", "zone", "time", "unknown"]

_KINDS: dict[int, Kind] = {
    pb.EVENT_KIND_ENTER: "enter",
    pb.EVENT_KIND_EXIT: "exit",
    pb.EVENT_KIND_DWELL: "dwell",
}
_CAUSES: dict[int, Cause] = {
    pb.EVENT_CAUSE_MOVE: "move",
    pb.EVENT_CAUSE_PUT: "put",
    pb.EVENT_CAUSE_REMOVE: "remove",
    pb.EVENT_CAUSE_EXPIRY: "expiry",
    pb.EVENT_CAUSE_ZONE: "zone",
    pb.EVENT_CAUSE_TIME: "time",
}


@dataclass(frozen=True, slots=True)
class Event:
    """`time` is in seconds since 1970, and `since` is the time of the visit's enter.

    `id` is the same whenever it is read. Reading with `after=cursor` goes on after this event.
    A kind or cause that is newer than this client is "unknown".
    """

    id: str
    kind: Kind
    cause: Cause
    zone: Id
    visitor: Id
    time: float
    since: float
    place: tuple[float, float, float]
    cursor: bytes

    @staticmethod
    def from_message(event: pb.Event) -> "Event":
        return Event(
            event.id,
            _KINDS.get(event.kind, "unknown"),
            _CAUSES.get(event.cause, "unknown"),
            event.zone_key or event.zone,
            event.visitor_key or event.visitor,
            event.time,
            event.since,
            from_vector(event.place),
            event.cursor,
        )


class Feed:
    """A feed's events, in order. One task reads, and the first read opens the stream.

    After a break it goes on from the last event that it gave, on any node. If the events after that
    are no longer kept, every read raises OUT_OF_RANGE.
    """

    def __init__(
        self,
        endpoints: Endpoints,
        batcher: Batcher,
        request: pb.ReadFeedRequest,
        timeout: float | None,
    ) -> None:
        self._endpoints = endpoints
        self._batcher = batcher
        self._request = request
        self._timeout = timeout
        self._cursor: bytes = request.after
        self._stream: Stream[pb.ReadFeedResponse] | None = None
        self._unread: deque[pb.Event] = deque()
        self._ended = False

    @property
    def cursor(self) -> bytes:
        """For `after=`, to go on after the last event given. It may be empty until the first."""
        return self._cursor

    async def next(self, timeout: float | None = None) -> Event | None:
        """Waits for an event; None is the end. DEADLINE_EXCEEDED or a cancel loses nothing."""
        if not self._unread:
            await self._fetch(timeout)
        return self._take()

    async def commit(self) -> None:
        """Stores `cursor` as the reader's, which says that all events given have been handled."""
        if not self._request.reader:
            raise ValueError("only a named reader has a stored cursor; give reader= to feed()")
        request = pb.StoreCursorRequest(
            world=self._request.world,
            name=self._request.name,
            reader=self._request.reader,
            cursor=self._cursor,
        )
        await self._endpoints.call(request, pb.StoreCursorResponse, self._timeout)

    async def close(self) -> None:
        """Ends the iteration, also for a task that is waiting in it. It commits nothing."""
        self._ended = True
        self._unread.clear()
        self._drop_stream()

    def _take(self) -> Event | None:
        try:
            event = Event.from_message(self._unread.popleft())
        except IndexError:
            return None
        self._cursor = event.cursor
        return event

    async def _fetch(self, timeout: float | None) -> None:
        """Waits until there are unread events, or will be none."""
        if timeout is None and not self._request.follow:
            timeout = self._timeout
        async with deadline(timeout):
            if self._stream is None and not self._ended:
                # As any read, it comes after the writes that were called before it.
                await self._batcher.alone(partial(asyncio.sleep, 0), None)
            while not (self._unread or self._ended):
                page = await self._endpoints.retrying(self._read)
                if page is None or self._ended:
                    await self.close()
                elif page.events:
                    self._unread.extend(page.events)
                else:
                    # Without a cursor, a new stream would silently skip what was dropped meanwhile.
                    self._cursor = page.cursor

    async def _read(self, channel: Channel) -> pb.ReadFeedResponse | None:
        if self._ended:
            return None
        if self._stream is None:
            request = pb.ReadFeedRequest()
            request.CopyFrom(self._request)
            request.after = self._cursor
            self._stream = channel.stream(pb.ReadFeedResponse).until_dropped(self)
            self._stream.send(request)
            self._stream.end_requests()
        try:
            return await (self._stream.expect() if self._request.follow else self._stream.read())
        except QuadratError:
            self._drop_stream()
            if self._ended:
                return None
            raise

    def _drop_stream(self) -> None:
        if self._stream is not None:
            self._stream.close()
            self._stream = None

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        event = await self.next()
        if event is None:
            raise StopAsyncIteration
        return event

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
