"""Watches, which resume after a break with just the difference from what they last gave."""

import itertools
from collections import deque
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Self, TypedDict, Unpack

from ._endpoints import Endpoints
from ._pieces import cut, message_size
from ._transport import Channel, Stream
from .colliders import Collider, Filter, Id, named, to_filter, to_ref
from .errors import QuadratError, StatusCode, closed, deadline
from .shapes import ShapeLike, to_shape
from .v1 import collider_service_pb2 as pb
from .v1 import live_pb2


class WatchOptions(TypedDict, total=False):
    """`follow` keeps the region centred on a collider, and `geofence` leaves moves out.

    `max_rate` is the most updates a second. `crossings` fills an update's `crossed`.
    """

    filter: Filter | None
    follow: Id | None
    geofence: bool
    max_rate: float
    crossings: bool


@dataclass(frozen=True, slots=True)
class Update:
    """Apply exited, then entered, then moved. A watch's first update has what is inside.

    `crossed` touched the region on their way and did not stay. A break loses those.
    """

    watch: Hashable
    exited: list[Id]
    entered: list[Collider]
    moved: list[Collider]
    crossed: list[Collider]


@dataclass
class _Watch:
    name: Hashable
    spec: live_pb2.WatchSpec
    inside: dict[Id, Collider] = field(default_factory=dict)
    # Of an update that came in several messages.
    parts: list[live_pb2.WatchUpdate] = field(default_factory=list)
    begun: bool = False
    resuming: bool = False

    def take(self, part: live_pb2.WatchUpdate) -> Update | None:
        self.parts.append(part)
        if part.more:
            return None
        parts, self.parts = self.parts, []
        update = Update(
            self.name,
            [name for part in parts for name in named(part.exited, part.exited_keys)],
            [Collider.from_message(each) for part in parts for each in part.entered],
            [Collider.from_message(each) for part in parts for each in part.moved],
            [Collider.from_message(each) for part in parts for each in part.crossed],
        )
        if self.resuming:
            self.resuming = False
            update = self._change_to({each.id: each for each in update.entered + update.moved})
            if not (update.exited or update.entered or update.moved):
                return None
        self.begun = True
        for name in update.exited:
            self.inside.pop(name, None)
        self.inside.update((each.id, each) for each in update.entered + update.moved)
        return update

    def _change_to(self, now: dict[Id, Collider]) -> Update:
        moved = [each for name, each in now.items() if self.inside.get(name, each) != each]
        return Update(
            self.name,
            [name for name in self.inside if name not in now],
            [each for name, each in now.items() if name not in self.inside],
            [] if self.spec.geofence else moved,
            [],
        )


def _spec(region: ShapeLike, options: WatchOptions) -> live_pb2.WatchSpec:
    if unknown := options.keys() - WatchOptions.__optional_keys__:
        raise TypeError(f"{min(unknown)} is not an option of a watch")
    filter, follow = options.get("filter"), options.get("follow")
    return live_pb2.WatchSpec(
        region=to_shape(region),
        filter=to_filter(filter),
        follow=None if follow is None else to_ref(follow),
        geofence=options.get("geofence", False),
        max_rate=options.get("max_rate", 0),
        crossings=options.get("crossings", False),
    )


class _Updates:
    """Any number of watches on one stream, which the first read opens. One task reads."""

    def __init__(self, endpoints: Endpoints, world: str) -> None:
        self._endpoints = endpoints
        self._world = world
        self._by_name: dict[Hashable, _Watch] = {}
        # On the wire no number is used twice, so a removed watch's late updates reach no successor.
        self._by_number: dict[int, _Watch] = {}
        self._numbers = itertools.count()
        self._stream: Stream[pb.WatchManyResponse] | None = None
        self._unread: deque[live_pb2.WatchUpdate] = deque()
        self._closed = False

    def _set(self, name: Hashable, spec: live_pb2.WatchSpec) -> None:
        known = self._by_name.get(name)
        spec.id = next(self._numbers) if known is None else known.spec.id
        watch = self._by_name[name] = self._by_number[spec.id] = known or _Watch(name, spec)
        watch.spec = spec
        self._send([spec])

    def _send(self, specs: Iterable[live_pb2.WatchSpec]) -> None:
        if self._stream is not None:
            for piece in cut(specs, message_size):
                self._stream.send(pb.WatchManyRequest(world=self._world, set=piece))

    async def next(self, timeout: float | None = None) -> Update:
        """Waits for an update. After DEADLINE_EXCEEDED or a cancel, nothing is lost."""
        async with deadline(timeout):
            while True:
                if not self._unread:
                    self._unread += (await self._endpoints.retrying(self._read)).updates
                    continue
                part = self._unread.popleft()
                watch = self._by_number.get(part.id)
                if watch is not None and (update := watch.take(part)) is not None:
                    return update

    async def _read(self, channel: Channel) -> pb.WatchManyResponse:
        if self._closed:
            raise closed("watch")
        if self._stream is None:
            self._stream = channel.stream(pb.WatchManyResponse).until_dropped(self)
            for watch in self._by_name.values():
                watch.parts, watch.resuming = [], watch.begun
            self._send(watch.spec for watch in self._by_name.values())
        stream = self._stream
        try:
            return await stream.expect()
        except QuadratError:
            stream.close()
            self._stream = None
            raise

    async def close(self) -> None:
        """Ends the iteration, also for a task that is waiting in it."""
        self._closed = True
        self._unread.clear()
        if self._stream is not None:
            self._stream.close()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Update:
        try:
            return await self.next()
        except QuadratError as error:
            if self._closed and error.code == StatusCode.CANCELLED:
                raise StopAsyncIteration from None
            raise

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


class Watch(_Updates):
    """What is in a region, and then what enters, moves and exits."""

    def __init__(
        self, endpoints: Endpoints, world: str, region: ShapeLike, options: WatchOptions
    ) -> None:
        super().__init__(endpoints, world)
        self._set(None, _spec(region, options))

    @property
    def inside(self) -> Mapping[Id, Collider]:
        """What it holds as of the last update."""
        return MappingProxyType(self._by_name[None].inside)

    async def replace(self, region: ShapeLike, **options: Unpack[WatchOptions]) -> None:
        """Replaces the region and all other settings."""
        self._set(None, _spec(region, options))


class WatchGroup(_Updates):
    """Many watches on one stream. Each update's `watch` is the name that it was set with.

    Bad settings make a read raise. Once they are replaced or removed, all watches go on.
    """

    async def set(self, name: Hashable, region: ShapeLike, **options: Unpack[WatchOptions]) -> None:
        """Adds a watch, or replaces the settings of the one with this name."""
        self._set(name, _spec(region, options))

    async def remove(self, name: Hashable) -> None:
        number = self._by_name.pop(name).spec.id
        del self._by_number[number]
        if self._stream is not None:
            self._stream.send(pb.WatchManyRequest(world=self._world, remove=[number]))

    def inside(self, name: Hashable) -> Mapping[Id, Collider]:
        """What a watch holds as of its last update."""
        return MappingProxyType(self._by_name[name].inside)
