"""Game loops, and contacts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self, TypedDict

from ._batcher import Batcher
from ._endpoints import Endpoints
from ._fixes import require_fixes
from ._lines import Line
from ._shared_stream import DeclinedError
from ._transport import Channel
from .changes import Changes, WriteReport
from .colliders import Id, named
from .errors import QuadratError, in_doubt
from .query import Query, Result
from .shapes import ShapeLike, to_shape
from .v1 import collider_service_pb2 as pb
from .v1 import live_pb2
from .v1.collider_pb2 import WriteOrder
from .walks import Walked, Walks


@dataclass(frozen=True, kw_only=True)
class ContactOptions:
    """`region` keeps the contacts in which both touch it. `swept` fills a step's `passed`."""

    region: ShapeLike | None = None
    normals: bool = False
    swept: bool = False

    def to_message(self) -> live_pb2.ContactOptions:
        return live_pb2.ContactOptions(
            region=None if self.region is None else to_shape(self.region),
            normals=self.normals,
            swept=self.swept,
            shares=self.swept,
        )


class Contact(NamedTuple):
    """Two colliders that touch, the one with the smaller number first.

    With normals, moving `a` along `normal` by `depth` leaves it only touching `b`. For a pair that
    passed, `share` is how much of the step was over when they first touched.
    """

    a: Id
    b: Id
    normal: tuple[float, ...] | None = None
    depth: float | None = None
    share: float | None = None


def read_contacts(pairs: live_pb2.Pairs) -> dict[tuple[int, int], Contact]:
    count = len(pairs.a)
    nothing: Sequence[None] = [None] * count
    flat = list(pairs.normals)
    axes = len(flat) // max(1, count)
    normals = [tuple(flat[i * axes : (i + 1) * axes]) for i in range(count)] if flat else nothing
    contacts = map(
        Contact,
        named(pairs.a, pairs.a_keys),
        named(pairs.b, pairs.b_keys),
        normals,
        list(pairs.depths) or nothing,
        list(pairs.shares) or nothing,
    )
    return dict(zip(zip(pairs.a, pairs.b, strict=True), contacts, strict=True))


@dataclass(frozen=True, slots=True)
class Step:
    """The reply to a tick. Contacts began and ended since the last step that asked for them.

    `repeated` says that it was sent again after an attempt that may have been applied. Results,
    `began` and `ended` are right all the same. But its moves may have started from where they had
    already arrived, so `passed` may lack pairs, or have false ones if a collider was listed several
    times; and its report may call unknown what it had itself removed.
    """

    results: list[Result]
    began: list[Contact]
    ended: list[Contact]
    passed: list[Contact]
    report: WriteReport
    repeated: bool
    walked: list[Walked] = field(default_factory=list)


class Tick(TypedDict, total=False):
    """The arguments of `Stepper.step`."""

    changes: Changes | None
    queries: Iterable[Query]
    contacts: ContactOptions | bool
    walks: Iterable[Walks]
    keep_going: bool


class Stepper:
    """A game loop. If its stream breaks, the step is sent again on a new one.

    The steps that a client's loops make in one turn of the event loop travel as one message.
    """

    def __init__(
        self, endpoints: Endpoints, batcher: Batcher, world: str, keys: bool, timeout: float | None
    ) -> None:
        self._endpoints = endpoints
        self._batcher = batcher
        self._world = world
        self._keys = keys
        self._timeout = timeout
        self._line: Line | None = None
        self._touching: dict[tuple[int, int], Contact] = {}
        self._fresh = True
        self._repeated = False

    async def step(
        self,
        changes: Changes | None = None,
        queries: Iterable[Query] = (),
        contacts: ContactOptions | bool = False,
        *,
        walks: Iterable[Walks] = (),
        keep_going: bool = False,
    ) -> Step:
        """Applies the changes, then the walks, and answers queries and contacts, in one message.

        With `keep_going`, a query that cannot be answered gets an `error`, and the rest goes on.
        """
        request = pb.StepRequest(
            world=self._world,
            changes=None if changes is None else changes.to_message(),
            walks=[each.to_message() for each in walks],
            queries=list(queries),
            keep_going=keep_going,
            with_keys=self._keys,
        )
        if contacts:
            request.contacts.SetInParent()
        if isinstance(contacts, ContactOptions):
            request.contacts.MergeFrom(contacts.to_message())

        async def send() -> Step:
            self._repeated = False
            response = await self._endpoints.retrying(
                lambda channel: self._attempt(channel, request)
            )
            return self._read(response, bool(contacts))

        return await self._batcher.alone(send, self._timeout, writes=True)

    async def _attempt(self, channel: Channel, request: pb.StepRequest) -> pb.StepResponse:
        await require_fixes(channel, request.changes.move)
        while True:
            try:
                return await self._endpoints.order.attempt(
                    lambda order: self._exchange(channel, request, order)
                )
            except DeclinedError as declined:
                if declined.may_be_applied:
                    self._repeated = True
                    self._endpoints.order.fence()

    async def _exchange(
        self, channel: Channel, request: pb.StepRequest, order: WriteOrder
    ) -> pb.StepResponse:
        # The stream's own thread encodes a request, and may still be at that of an earlier attempt.
        stamped = pb.StepRequest(order=order, repeated=self._repeated)
        stamped.MergeFrom(request)
        line = self._endpoints.lines.choose(self._line, channel, stamped, self)
        self._fresh |= line is not self._line
        self._line = line
        try:
            return await line.exchange(stamped)
        except BaseException as error:
            self._repeated |= isinstance(error, QuadratError) and in_doubt(error)
            await self.close()
            raise

    def _read(self, response: pb.StepResponse, with_contacts: bool) -> Step:
        began, ended, passed = map(read_contacts, (response.began, response.ended, response.passed))
        if with_contacts and self._fresh:
            # A new stream gives all contacts as began, and cannot know which touched before.
            self._fresh = False
            known = self._touching
            ended = {pair: Contact(*known[pair][:2]) for pair in sorted(known.keys() - began)}
            began = {pair: contact for pair, contact in began.items() if pair not in known}
            passed = {pair: contact for pair, contact in passed.items() if pair not in known}
        for pair in ended:
            self._touching.pop(pair, None)
        self._touching.update(began)
        return Step(
            [Result.from_message(result) for result in response.results],
            list(began.values()),
            list(ended.values()),
            list(passed.values()),
            WriteReport.from_message(response.report),
            self._repeated,
            [Walked.from_message(walked) for walked in response.walked],
        )

    async def close(self) -> None:
        if self._line is not None:
            self._line.close()
            self._line = None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
