"""The steps of many worlds on one stream."""

import asyncio
import itertools
import time
import weakref

from ._transport import Channel, post
from .errors import QuadratError, StatusCode, closed, from_status
from .v1 import collider_service_pb2 as pb

# The steps in one message, far below what a node takes.
MESSAGE_BYTES = 1 << 20
# Each step counts as this much more, as a node also limits their number.
_STEP_BYTES = 128
# After these seconds, a node that has declined is asked again. It may have been upgraded.
_DECLINED_FOR = 60
# A node of release 1.1 gives the first. One step can cause the others, and must fail alone.
_REFUSALS = (StatusCode.UNIMPLEMENTED, StatusCode.RESOURCE_EXHAUSTED, StatusCode.INVALID_ARGUMENT)


class DeclinedError(Exception):
    """The node has refused the stream as a whole. Each step must go again, on one of its own."""

    def __init__(self, may_be_applied: bool) -> None:
        self.may_be_applied = may_be_applied


class SharedStream:
    """One StepMany stream. It ends with its last line."""

    def __init__(self, channel: Channel) -> None:
        self.loop = asyncio.get_running_loop()
        self._stream = channel.stream(pb.StepManyResponse)
        self._counter = itertools.count(1)
        self._numbers: set[int] = set()
        self._waiting: dict[int, asyncio.Future[pb.StepResponse]] = {}
        self._message: pb.StepManyRequest | None = None
        self._bytes = 0
        self._declined_until = 0.0
        self._closed = False
        self._reader = self.loop.create_task(self._read())

    @property
    def has_ended(self) -> bool:
        # While steps wait, the reader must first learn whether the node has declined them.
        return self._closed or (self._stream.has_ended and not self._waiting)

    @property
    def is_declined(self) -> bool:
        return time.monotonic() < self._declined_until

    def join(self) -> int:
        number = next(self._counter)
        self._numbers.add(number)
        return number

    def step(self, number: int, request: pb.StepRequest) -> asyncio.Future[pb.StepResponse]:
        request.stepper = number
        self._next_message(request.ByteSize()).steps.append(request)
        reply = self._waiting[number] = self.loop.create_future()
        return reply

    def leave(self, world: str, number: int) -> None:
        self._numbers.discard(number)
        self._answer(number, closed("stepper"))
        if not self._numbers:
            self._close()
        elif not self._closed:
            self._next_message(len(world)).close.add(world=world, stepper=number)

    def _next_message(self, more_bytes: int) -> pb.StepManyRequest:
        """It leaves once the tasks that are ready now have had their turn."""
        more_bytes += _STEP_BYTES
        if self._bytes + more_bytes > MESSAGE_BYTES:
            self._flush()
        if self._message is None:
            self._message = pb.StepManyRequest()
            self.loop.call_soon(self._flush)
        self._bytes += more_bytes
        return self._message

    def _flush(self) -> None:
        if self._message is not None:
            self._stream.send(self._message)
        self._message, self._bytes = None, 0

    async def _read(self) -> None:
        try:
            while True:
                for each in (await self._stream.expect()).steps:
                    if each.HasField("error"):
                        self._answer(each.stepper, from_status(each.error.code, each.error.message))
                    else:
                        self._answer(each.stepper, each.step)
        except QuadratError as error:
            self._fail_all(error)
        finally:
            self._close()

    def _fail_all(self, error: QuadratError) -> None:
        if error.code in _REFUSALS:
            self._declined_until = time.monotonic() + _DECLINED_FOR
        for number in list(self._waiting):
            if self.is_declined:
                self._answer(number, DeclinedError(error.code != StatusCode.UNIMPLEMENTED))
            else:
                self._answer(number, QuadratError(error.code, error.message))

    def _answer(self, number: int, outcome: pb.StepResponse | Exception) -> None:
        reply = self._waiting.pop(number, None)
        if reply is None or reply.done():
            return
        if isinstance(outcome, Exception):
            reply.set_exception(outcome)
        else:
            reply.set_result(outcome)

    def _close(self) -> None:
        self._closed = True
        self._stream.close()
        self._reader.cancel()


class SharedLine:
    """A stepper's number on a shared stream."""

    def __init__(self, stream: SharedStream, world: str, owner: object) -> None:
        self._stream = stream
        self._world = world
        self._number = stream.join()
        # Any thread may collect the owner.
        self._finalizer = weakref.finalize(
            owner, post, stream.loop, stream.leave, world, self._number
        )

    @property
    def has_ended(self) -> bool:
        return self._stream.has_ended

    async def exchange(self, request: pb.StepRequest) -> pb.StepResponse:
        return await self._stream.step(self._number, request)

    def close(self) -> None:
        if self._finalizer.detach():
            self._stream.leave(self._world, self._number)
