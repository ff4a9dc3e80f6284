"""Runs the asyncio client for callers that block, on an event loop with a thread of its own."""

import asyncio
import functools
import os
import threading
from collections.abc import AsyncGenerator, Awaitable, Callable, Generator, Iterator
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

A = TypeVar("A")
A_co = TypeVar("A_co", covariant=True)
T = TypeVar("T")
P = ParamSpec("P")

_THREAD = "quadrat-loop"
_lock = threading.Lock()
# By process id, as a fork takes no thread along.
_loops: dict[int, asyncio.AbstractEventLoop] = {}


def _loop() -> asyncio.AbstractEventLoop:
    with _lock:
        if os.getpid() not in _loops:
            loop = _loops[os.getpid()] = asyncio.new_event_loop()
            threading.Thread(target=loop.run_forever, name=_THREAD, daemon=True).start()
        return _loops[os.getpid()]


def run(work: Awaitable[T]) -> T:
    async def wait() -> T:
        return await work

    if threading.current_thread().name == _THREAD:
        raise RuntimeError("the argument of a blocking call made another; pass a list instead")
    future = asyncio.run_coroutine_threadsafe(wait(), _loop())
    try:
        return future.result()
    except BaseException:
        # After Ctrl-C the call counts as given up.
        future.cancel()
        raise


class Blocking(Generic[A_co]):
    """The blocking face of an object of the asyncio client."""

    def __init__(self, inner: A_co) -> None:
        self._inner = inner


def blocking(
    method: Callable[Concatenate[A, P], Awaitable[T]],
) -> Callable[Concatenate[Blocking[A], P], T]:
    """The same method, with the same signature and text, for the blocking face."""

    @functools.wraps(method)
    def call(self: Blocking[A], /, *args: P.args, **kwargs: P.kwargs) -> T:
        # An iterator may block, or call this client, so it must not run on the event loop.
        listed: Any = [drained(each) for each in args]
        named: Any = {name: drained(each) for name, each in kwargs.items()}
        return run(method(self._inner, *listed, **named))

    return call


def drained(argument: object) -> object:
    return list(argument) if isinstance(argument, Iterator) else argument


def iterating(
    method: Callable[Concatenate[A, P], AsyncGenerator[T, None]], at_once: int
) -> Callable[Concatenate[Blocking[A], P], Generator[T, None, None]]:
    """The same for a method that streams. It fetches so many items at once."""

    @functools.wraps(method)
    def call(self: Blocking[A], /, *args: P.args, **kwargs: P.kwargs) -> Generator[T, None, None]:
        items = method(self._inner, *args, **kwargs)
        # If this is dropped halfway, the event loop closes the inner generator.
        while some := run(_take(items, at_once)):
            yield from some

    return call


async def _take(items: AsyncGenerator[T, None], most: int) -> list[T]:
    some = []
    async for item in items:
        some.append(item)
        if len(some) == most:
            break
    return some
