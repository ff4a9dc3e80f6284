"""Keeps `observed` and `create` from a node of release 1.1, which would silently ignore them."""

from ._transport import Channel
from .errors import QuadratError, StatusCode
from .v1 import collider_pb2, feed_service_pb2


async def require_fixes(channel: Channel, moves: collider_pb2.Moves) -> None:
    """Asks once for each connection. They came with feeds, so a node that has those takes them."""
    if channel.takes_fixes or not (moves.observed or moves.HasField("create")):
        return
    try:
        # Without a world it is refused at once, and needs neither the database nor other nodes.
        await channel.call(feed_service_pb2.ListFeedsRequest(), feed_service_pb2.ListFeedsResponse)
    except QuadratError as error:
        if error.code == StatusCode.UNIMPLEMENTED:
            message = "observed and create need release 1.2 on every node"
            raise QuadratError(StatusCode.FAILED_PRECONDITION, message) from None
        if error.code != StatusCode.INVALID_ARGUMENT:
            raise
    channel.takes_fixes = True
