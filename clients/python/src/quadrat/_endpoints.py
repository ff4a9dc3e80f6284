"""Retries across the addresses of a cluster."""

import asyncio
import os
import re
import secrets
import time
from collections.abc import AsyncGenerator, Awaitable, Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TypeVar

import grpc
from google.protobuf.message import Message

from ._lines import Lines
from ._order import WriteOrder
from ._transport import Channel, Stream
from .errors import QuadratError, StatusCode, deadline, in_doubt

T = TypeVar("T")
R = TypeVar("R", bound=Message)

_FIRST_PAUSE = 0.025
_LONGEST_PAUSE = 0.5


class Endpoints:
    """One channel for each address. Calls stay on one until it fails."""

    def __init__(
        self,
        addresses: Sequence[str],
        token: str | None,
        tls: bool | str | os.PathLike[str],
        retry_for: float,
    ) -> None:
        if not addresses:
            raise ValueError("give at least one HOST:PORT")
        for address in addresses:
            if not re.fullmatch(r"[\w.\-\[\]:]+:\d{1,5}", address):
                raise ValueError(f'"{address}" is not HOST:PORT')
        if token and not re.fullmatch(r"[!-~]+", token):
            raise ValueError("a token is printable ASCII, without spaces or line ends")
        credentials = None
        if tls is not False:
            authority = None if tls is True else Path(tls).read_bytes()
            credentials = grpc.ssl_channel_credentials(authority)
        self.order = WriteOrder()
        self.lines = Lines()
        self._channels = [Channel(address, token, credentials) for address in addresses]
        # Clients must spread out, also those of programs that seed `random` alike.
        self._current = secrets.randbelow(len(addresses))
        self._retry_for = retry_for

    async def retrying(self, attempt: Callable[[Channel], Awaitable[T]]) -> T:
        """Repeats an attempt, on one address after another, for as long as it is UNAVAILABLE."""
        give_up = 0.0
        tries = 0
        while True:
            used = self._current
            try:
                return await attempt(self._channels[used])
            except QuadratError as error:
                if error.code != StatusCode.UNAVAILABLE:
                    raise
                # Another release may come back at this address.
                self._channels[used].takes_fixes = False
                if not in_doubt(error):
                    self._channels[used].start_afresh()
                tries += 1
                if tries == 1:
                    give_up = time.monotonic() + self._retry_for
                if self._current == used:
                    self._current = (used + 1) % len(self._channels)
                if tries >= len(self._channels) and time.monotonic() >= give_up:
                    raise
            if tries >= len(self._channels):
                await asyncio.sleep(min(_LONGEST_PAUSE, _FIRST_PAUSE * tries))

    async def call(self, request: Message, reply: type[R], timeout: float | None) -> R:
        async with deadline(timeout):
            return await self.retrying(lambda channel: channel.call(request, reply))

    async def call_once(
        self, request: Message, reply: type[R], repeated: grpc.StatusCode | None
    ) -> None:
        """For a change to a world. It may fail with a known code when repeated after a success."""
        maybe_done = False

        async def attempt(channel: Channel) -> None:
            nonlocal maybe_done
            try:
                if "order" in request.DESCRIPTOR.fields_by_name:
                    await self.order.attempt(
                        lambda order: channel.call(_with(order, request), reply)
                    )
                else:
                    await channel.call(request, reply)
            except QuadratError as error:
                if error.code != repeated or not maybe_done:
                    maybe_done |= in_doubt(error)
                    raise

        await self.retrying(attempt)

    async def pages(
        self, request: Message, reply: type[R], timeout: float | None
    ) -> AsyncGenerator[R, None]:
        """It is retried only until the first page, so that none comes twice."""

        async def begin(channel: Channel) -> tuple[Stream[R], R | None]:
            stream = channel.stream(reply)
            stream.send(request)
            stream.end_requests()
            try:
                return stream, await stream.read()
            except BaseException:
                stream.close()
                raise

        async with deadline(timeout):
            stream, page = await self.retrying(begin)
        with closing(stream):
            while page is not None:
                yield page
                async with deadline(timeout):
                    page = await stream.read()

    def close(self) -> None:
        for channel in self._channels:
            channel.close()


def _with(order: Message, request: Message) -> Message:
    stamped = type(request)(order=order)
    stamped.MergeFrom(request)
    return stamped
