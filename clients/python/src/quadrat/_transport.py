"""gRPC calls as coroutines.

This uses gRPC's threaded API. grpc.aio has one poller for a process, which misbehaves once two
event loops use it, as the blocking client's and a program's own would.
"""

import asyncio
import contextlib
import queue
import threading
import weakref
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import grpc
from google.protobuf.message import Message

from .errors import QuadratError, StatusCode, closed

R = TypeVar("R", bound=Message)

_OPTIONS = (
    ("grpc.max_receive_message_length", -1),
    ("grpc.enable_retries", 0),
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.ping_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
    # In spite of its name, this is how long one attempt to connect may take.
    ("grpc.min_reconnect_backoff_ms", 5000),
    ("grpc.use_local_subchannel_pool", 1),
)


def _path(reply: type[Message]) -> str:
    """Each method has a reply type of its own, in the file that declares its service."""
    (service,) = reply.DESCRIPTOR.file.services_by_name.values()
    return f"/{service.full_name}/{reply.DESCRIPTOR.name.removesuffix('Response')}"


def _encode(request: Message) -> bytes:
    return request.SerializeToString()


def post(loop: asyncio.AbstractEventLoop, action: Callable[..., object], *args: object) -> None:
    # A loop that has closed has nobody left to tell.
    with contextlib.suppress(RuntimeError):
        loop.call_soon_threadsafe(action, *args)


def _error(failure: Any) -> QuadratError:
    return QuadratError(failure.code(), failure.details() or "")


class Channel:
    """The connection to one address."""

    def __init__(self, address: str, token: str | None, credentials: Any) -> None:
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._target = f"dns:///{address}"
        self._credentials = credentials
        # What the node at this address was last found to do.
        self.takes_fixes = False
        self._closed = False
        self._grpc: Any = None
        # Each call keeps its own alive. An old one may have streams that a node lets run out.
        self._in_use: weakref.WeakSet[Any] = weakref.WeakSet()
        self._streams: weakref.WeakSet[Stream[Any]] = weakref.WeakSet()

    async def call(self, request: Message, reply: type[R]) -> R:
        loop = asyncio.get_running_loop()
        done = asyncio.Event()
        channel = self._open()
        method = channel.unary_unary(_path(reply), _encode, reply.FromString)
        call = method.future(request, metadata=self._metadata)
        call.add_done_callback(lambda _: post(loop, done.set))
        try:
            await done.wait()
        except asyncio.CancelledError:
            call.cancel()
            raise
        if call.code() != StatusCode.OK:
            raise closed("client") if self._closed else _error(call)
        answer: R = call.result()
        return answer

    def stream(self, reply: type[R]) -> "Stream[R]":
        requests: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        channel = self._open()
        method = channel.stream_stream(_path(reply), _encode, reply.FromString)
        stream: Stream[R] = Stream(
            channel, method(iter(requests.get, None), metadata=self._metadata), requests
        )
        self._streams.add(stream)
        return stream

    def start_afresh(self) -> None:
        """After a failure to connect, gRPC may take many seconds to notice that a node is back."""
        self._grpc = None

    def close(self) -> None:
        self._closed = True
        for stream in self._streams:
            stream.close()
        for channel in self._in_use:
            channel.close()

    def _open(self) -> Any:
        if self._closed:
            raise closed("client")
        if self._grpc is None:
            self._grpc = (
                grpc.insecure_channel(self._target, _OPTIONS)
                if self._credentials is None
                else grpc.secure_channel(self._target, self._credentials, _OPTIONS)
            )
            self._in_use.add(self._grpc)
        return self._grpc


class Stream(Generic[R]):
    """Reads one reply ahead and no more, so that a node sees a slow reader as one."""

    def __init__(
        self, channel: object, call: Any, requests: "queue.SimpleQueue[Message | None]"
    ) -> None:
        self._channel = channel
        self._call = call
        self._requests = requests
        self._replies: asyncio.Queue[R | QuadratError | None] = asyncio.Queue()
        self._wanted = threading.Semaphore(0)
        self._forget_owner: Callable[[], object] = lambda: None
        loop = asyncio.get_running_loop()
        threading.Thread(target=self._pump, args=(loop,), name="quadrat", daemon=True).start()

    def _pump(self, loop: asyncio.AbstractEventLoop) -> None:
        end = None
        try:
            for reply in self._call:
                post(loop, self._replies.put_nowait, reply)
                self._wanted.acquire()
        except grpc.RpcError as failure:
            end = _error(failure)
        except ValueError:
            end = closed("client")
        self.end_requests()
        post(loop, self._replies.put_nowait, end)

    def until_dropped(self, owner: object) -> "Stream[R]":
        """Closes it when its owner is collected. Its thread would keep it open for ever."""
        self._forget_owner = weakref.finalize(owner, self.close).detach
        return self

    @property
    def has_ended(self) -> bool:
        return bool(self._call.done())

    def send(self, request: Message) -> None:
        self._requests.put(request)

    def end_requests(self) -> None:
        self._requests.put(None)

    async def read(self) -> R | None:
        """None at the end. Cancelling it loses no reply."""
        reply = await self._replies.get()
        if isinstance(reply, QuadratError):
            raise reply
        self._wanted.release()
        return reply

    async def expect(self) -> R:
        """For a stream that only the client should end."""
        reply = await self.read()
        if reply is None:
            raise QuadratError(StatusCode.UNAVAILABLE, "the node ended the stream")
        return reply

    def close(self) -> None:
        self._forget_owner()
        self._call.cancel()
        self.end_requests()
        self._wanted.release()
