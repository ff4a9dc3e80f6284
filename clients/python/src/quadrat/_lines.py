"""The ways from a client's steppers to the nodes."""

from typing import Protocol

from ._shared_stream import MESSAGE_BYTES, SharedLine, SharedStream
from ._transport import Channel
from .v1 import collider_service_pb2 as pb


class Line(Protocol):
    """A stepper's way to a node. The node remembers its contacts for as long as it lasts."""

    @property
    def has_ended(self) -> bool: ...

    async def exchange(self, request: pb.StepRequest) -> pb.StepResponse:
        """Close it after a failure, so that a late reply is never taken for the next step's."""

    def close(self) -> None: ...


class _OwnLine:
    """A Step stream for one stepper."""

    def __init__(self, channel: Channel, owner: object) -> None:
        self._stream = channel.stream(pb.StepResponse).until_dropped(owner)

    @property
    def has_ended(self) -> bool:
        return self._stream.has_ended

    async def exchange(self, request: pb.StepRequest) -> pb.StepResponse:
        self._stream.send(request)
        return await self._stream.expect()

    def close(self) -> None:
        self._stream.close()


class Lines:
    """Gives steppers their lines, on one shared stream for each channel where it can."""

    def __init__(self) -> None:
        self._streams: dict[Channel, SharedStream] = {}

    def choose(
        self, present: Line | None, channel: Channel, request: pb.StepRequest, owner: object
    ) -> Line:
        """The present line if it will do. A new one ends when its owner is collected."""
        stream = self._streams.get(channel)
        # A large step goes apart, where it holds up and breaks no other.
        shares = request.ByteSize() <= MESSAGE_BYTES and not (stream and stream.is_declined)
        if present is not None:
            if isinstance(present, SharedLine) == shares and not present.has_ended:
                return present
            present.close()
        if not shares:
            return _OwnLine(channel, owner)
        if stream is None or stream.has_ended:
            stream = self._streams[channel] = SharedStream(channel)
        return SharedLine(stream, request.world, owner)
