"""The blocking client. It is thread-safe, and its calls are those of `quadrat.aio`."""

import asyncio
import os
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, Self, Unpack

from . import aio
from ._loop import Blocking, blocking, drained, iterating, run
from .colliders import Collider, Id
from .feeds import Event
from .settings import Settings
from .shapes import ShapeLike
from .steps import Step, Tick
from .watches import Update, WatchOptions


class Stepper(Blocking[aio.Stepper]):
    """A game loop. If its stream breaks, the step is sent again on a new one."""

    step = blocking(aio.Stepper.step)
    close = blocking(aio.Stepper.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def step_all(ticks: Mapping[Stepper, Tick]) -> dict[Stepper, Step | BaseException]:
    """Steps many worlds in one message, and waits for all. A step that fails gives its error."""
    listed: dict[Stepper, Any] = {
        stepper: {name: drained(each) for name, each in tick.items()}
        for stepper, tick in ticks.items()
    }

    async def together() -> list[Step | BaseException]:
        steps = (stepper._inner.step(**tick) for stepper, tick in listed.items())
        return await asyncio.gather(*steps, return_exceptions=True)

    return dict(zip(listed, run(together()), strict=True))


class Watch(Blocking[aio.Watch]):
    """What is in a region, and then what enters, moves and exits. One thread reads."""

    next = blocking(aio.Watch.next)
    replace = blocking(aio.Watch.replace)
    close = blocking(aio.Watch.close)

    @property
    def inside(self) -> Mapping[Id, Collider]:
        """What it holds as of the last update."""
        return self._inner.inside

    def __iter__(self) -> Iterator[Update]:
        return iter(lambda: run(anext(self._inner, None)), None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class WatchGroup(Blocking[aio.WatchGroup]):
    """Many watches on one stream. One thread reads; any may set, remove or close."""

    next = blocking(aio.WatchGroup.next)
    set = blocking(aio.WatchGroup.set)
    remove = blocking(aio.WatchGroup.remove)
    close = blocking(aio.WatchGroup.close)

    def inside(self, name: Hashable) -> Mapping[Id, Collider]:
        """What a watch holds as of its last update."""
        return self._inner.inside(name)

    def __iter__(self) -> Iterator[Update]:
        return iter(lambda: run(anext(self._inner, None)), None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Feed(Blocking[aio.Feed]):
    """A feed's events, in order, also across a break. One thread reads; any may close."""

    commit = blocking(aio.Feed.commit)
    close = blocking(aio.Feed.close)

    @property
    def cursor(self) -> bytes:
        """For `after=`, to go on after the last event given. It may be empty until the first."""
        return self._inner.cursor

    def next(self, timeout: float | None = None) -> Event | None:
        """Waits for an event; None is the end. DEADLINE_EXCEEDED loses nothing."""
        # This thread takes the events, which spares each a trip to the event loop.
        if event := self._inner._take():
            return event
        run(self._inner._fetch(timeout))
        return self._inner._take()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Event:
        event = self.next()
        if event is None:
            raise StopIteration
        return event

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class World(Blocking[aio.World]):
    """A handle on a world. `quadrat.aio.World` says how calls are batched and ordered."""

    describe = blocking(aio.World.describe)
    cells = blocking(aio.World.cells)
    update = blocking(aio.World.update)
    rebalance = blocking(aio.World.rebalance)
    clear = blocking(aio.World.clear)
    delete = blocking(aio.World.delete)
    write = blocking(aio.World.write)
    put = blocking(aio.World.put)
    put_many = blocking(aio.World.put_many)
    patch = blocking(aio.World.patch)
    move = blocking(aio.World.move)
    move_many = blocking(aio.World.move_many)
    remove = blocking(aio.World.remove)
    remove_where = blocking(aio.World.remove_where)
    get = blocking(aio.World.get)
    get_many = blocking(aio.World.get_many)
    query = blocking(aio.World.query)
    intersect = blocking(aio.World.intersect)
    hits = blocking(aio.World.hits)
    count = blocking(aio.World.count)
    touches = blocking(aio.World.touches)
    nearest = blocking(aio.World.nearest)
    cast = blocking(aio.World.cast)
    slide = blocking(aio.World.slide)
    contacts = blocking(aio.World.contacts)
    create_feed = blocking(aio.World.create_feed)
    feeds = blocking(aio.World.feeds)
    delete_feed = blocking(aio.World.delete_feed)
    delete_reader = blocking(aio.World.delete_reader)
    dbscan = blocking(aio.World.dbscan)
    map_clusters = blocking(aio.World.map_clusters)
    map_cluster = blocking(aio.World.map_cluster)
    tile = blocking(aio.World.tile)
    heat_map = blocking(aio.World.heat_map)
    scan = iterating(aio.World.scan, at_once=256)
    levels = iterating(aio.World.levels, at_once=1)

    @property
    def name(self) -> str:
        return self._inner.name

    def with_timeout(self, seconds: float | None) -> "World":
        """A handle whose calls have another deadline."""
        return World(self._inner.with_timeout(seconds))

    def stepper(self) -> Stepper:
        return Stepper(self._inner.stepper())

    def watch(self, region: ShapeLike, **options: Unpack[WatchOptions]) -> Watch:
        return Watch(self._inner.watch(region, **options))

    def watch_many(self) -> WatchGroup:
        return WatchGroup(self._inner.watch_many())

    def feed(
        self, name: str, *, reader: str = "", after: bytes = b"", follow: bool = False
    ) -> Feed:
        """The events after a cursor, or else after the reader's stored one, or else all."""
        return Feed(self._inner.feed(name, reader=reader, after=after, follow=follow))


class Client(Blocking[aio.Client]):
    """A connection to a cluster. Calls that fail raise `QuadratError`."""

    worlds = blocking(aio.Client.worlds)
    usage = blocking(aio.Client.usage)
    status = blocking(aio.Client.status)
    dbscan = blocking(aio.Client.dbscan)
    close = blocking(aio.Client.close)

    def world(self, name: str, *, keys: bool = True) -> World:
        """A handle on a world. It makes no call. Without `keys`, lists of ids have only numbers."""
        return World(self._inner.world(name, keys=keys))

    def create_world(self, name: str, **settings: Unpack[Settings]) -> World:
        """ALREADY_EXISTS after an attempt whose outcome was unknown counts as success."""
        return World(run(self._inner.create_world(name, **settings)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def connect(
    *addresses: str,
    token: str | None = None,
    tls: bool | str | os.PathLike[str] = False,
    timeout: float | None = 600,
    retry_for: float = 30,
) -> Client:
    """Takes HOST:PORT of one or more nodes. `quadrat.aio.connect` explains the options."""
    inner = aio.connect(*addresses, token=token, tls=tls, timeout=timeout, retry_for=retry_for)
    return Client(inner)
