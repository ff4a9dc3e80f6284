"""How calls fail."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import grpc

StatusCode = grpc.StatusCode


class QuadratError(Exception):
    """A call failed. `code` is its gRPC status, and `message` is the node's own."""

    def __init__(self, code: grpc.StatusCode, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code.name}: {self.message}"


def in_doubt(error: QuadratError) -> bool:
    """Whether one attempt at a write that failed so may have been applied, or may still be."""
    if error.code == StatusCode.UNAVAILABLE:
        # gRPC has no other sign that a request never left.
        return not error.message.startswith(("failed to connect", "DNS resolution failed"))
    return error.code not in (
        StatusCode.INVALID_ARGUMENT,
        StatusCode.NOT_FOUND,
        StatusCode.UNAUTHENTICATED,
        StatusCode.PERMISSION_DENIED,
    )


@asynccontextmanager
async def deadline(seconds: float | None) -> AsyncIterator[None]:
    """Cancels what it encloses after a time, and raises DEADLINE_EXCEEDED."""
    try:
        async with asyncio.timeout(seconds):
            yield
    except TimeoutError:
        raise late(seconds) from None


def from_status(number: int, message: str) -> QuadratError:
    known = (code for code in StatusCode if code.value[0] == number)
    return QuadratError(next(known, StatusCode.UNKNOWN), message)


def late(seconds: float | None) -> QuadratError:
    return QuadratError(StatusCode.DEADLINE_EXCEEDED, f"no answer came within {seconds} s")


def closed(what: str) -> QuadratError:
    return QuadratError(StatusCode.CANCELLED, f"the {what} is closed")
