"""Fixes with their times, and feeds."""

import asyncio
import contextlib
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import grpc
import numpy as np
import pytest
from nodes import Node, free_address

import quadrat
from quadrat import Changes, Moves, QuadratError, Template, aio, point, rect

VAN = Template(point(0, 0), layers=2)


def with_feed(world, **settings):
    world.put("depot", rect(10, 0, 20, 100))
    world.create_feed("visits", zone_layers=1, visitor_layers=2, **settings)
    return world


def drive_through(world, van, start=0):
    return world.move_many([van] * 2, [[0, 5], [40, 5]], observed=[start, start + 40], create=VAN)


def test_a_named_reader_goes_on_from_what_it_committed(world):
    drive_through(with_feed(world, dwell_seconds=4), 7)
    enter, dwell, exit = world.feed("visits")
    assert [(each.kind, each.cause) for each in (enter, dwell, exit)] == [
        ("enter", "move"),
        ("dwell", "time"),
        ("exit", "move"),
    ]
    assert (exit.zone, exit.visitor) == ("depot", 7)
    assert (exit.since, exit.time, *exit.place) == pytest.approx((10, 20, 20, 5, 0), abs=1e-3)

    with world.feed("visits", reader="billing") as feed:
        assert (next(feed), feed.cursor) == (enter, enter.cursor)
        feed.commit()
        assert feed.next() == dwell
    assert feed.next() is None
    assert list(world.feed("visits", reader="billing")) == [dwell, exit]
    assert list(world.feed("visits", reader="billing", after=feed.cursor)) == [exit]
    (state,) = world.feeds()
    assert [(each.name, each.lag_events) for each in state.readers] == [("billing", 2)]

    world.delete_reader("visits", "billing")
    assert next(world.feed("visits", reader="billing")) == enter
    with pytest.raises(ValueError, match="reader="):
        world.feed("visits").commit()
    world.delete_feed("visits")
    with pytest.raises(QuadratError, match="NOT_FOUND"):
        next(world.feed("visits"))


def test_a_follower_waits_until_it_is_closed(address, world):
    async def main():
        async with aio.connect(address) as client, asyncio.timeout(60):
            fleet = client.world(world.name)
            feed = fleet.feed("visits", follow=True)
            with pytest.raises(QuadratError, match="DEADLINE_EXCEEDED"):
                await feed.next(timeout=0.05)
            await drive_through(fleet, "van")
            assert [(await anext(feed)).kind for _ in range(2)] == ["enter", "exit"]
            waiting = asyncio.create_task(feed.next())
            await asyncio.sleep(0.05)
            await feed.close()
            assert await waiting is None

            later = fleet.feed("visits", after=feed.cursor)
            _, event = await asyncio.gather(drive_through(fleet, "next"), later.next())
            assert (event.visitor, [each.kind async for each in later]) == ("next", ["exit"])

    with_feed(world)
    asyncio.run(main())


def test_missed_events_are_never_passed_over(world):
    with_feed(world, keep_seconds=0.001)
    start = world.feed("visits")
    assert list(start) == []
    drive_through(world, "van")
    give_up = time.monotonic() + 60
    while (state := world.feeds()[0]).kept_count or not state.event_count:
        assert time.monotonic() < give_up
        time.sleep(0.1)
    with world.feed("visits", after=start.cursor, follow=True) as feed:
        for _ in range(2):
            with pytest.raises(QuadratError, match=r"OUT_OF_RANGE.*next 2 events"):
                next(feed)


@pytest.mark.usefixtures("first_address")
def test_readers_go_on_at_another_node_when_theirs_is_killed(tmp_path):
    first, second = free_address(), free_address()
    with contextlib.ExitStack() as stack:
        node = stack.enter_context(Node(tmp_path, first))
        client = stack.enter_context(quadrat.connect(first, second, retry_for=120))
        world = with_feed(client.create_world("fleet", bounds=(0, 0, 100, 100)))
        # Far more events than the connection's buffers hold.
        for lap in range(10):
            fixes = np.arange(10_000)
            places = np.column_stack([fixes % 2 * 40, np.full(10_000, 5)])
            world.move_many(["v" * 200] * 10_000, places, observed=fixes + lap * 10_000, create=VAN)
        stored = [event.id for event in world.feed("visits")]
        assert len(stored) == 99_999 * 2

        catching_up = world.feed("visits")
        read = [next(catching_up).id for _ in range(5)]
        following = world.feed("visits", after=world.feeds()[0].cursor, follow=True)
        world.move("early", 15, 5, create=VAN)
        early = next(following)
        node.kill()
        # Its successor takes over the data, at the client's other address.
        stack.enter_context(Node(tmp_path, second))
        world.remove("early")
        exit = next(following)
        assert (exit.visitor, exit.kind, exit.cause) == ("early", "exit", "remove")
        # Only a new stream has the last two.
        assert read + [event.id for event in catching_up] == [*stored, early.id, exit.id]


def test_a_batch_in_pieces_keeps_each_colliders_fixes_together(world, monkeypatch):
    monkeypatch.setattr("quadrat._pieces.BYTES", 1000)
    with_feed(world)
    vans = [f"van-{number}" for number in range(100)]
    # The later fixes come first.
    places, times = [[40, 5]] * 100 + [[0, 5]] * 100, [40] * 100 + [0] * 100
    assert world.move_many(vans * 2, places, observed=times, create=VAN).stale == []
    again = world.move_many(vans * 2, places, observed=times, create=VAN)
    assert again.stale == sorted(vans, key=quadrat.id_of)
    events = [(each.visitor, round(each.time)) for each in world.feed("visits")]
    assert sorted(events) == sorted((van, second) for van in vans for second in (10, 20))


def test_observed_times_may_be_datetimes():
    noon = datetime(2025, 6, 16, 12, tzinfo=UTC)
    for time_given in (noon, [noon], np.array(["2025-06-16T12:00"], "datetime64[m]")):
        assert Moves([1], [0, 0], observed=time_given).to_message().observed == [1_750_075_200]
    with pytest.raises(ValueError, match="no time zone"):
        Moves([1], [0, 0], observed=noon.replace(tzinfo=None)).to_message()


def test_a_node_without_feeds_is_sent_no_fixes_that_it_would_misread():
    writes = []

    def write(request, _):
        writes.append(request)
        return b""

    handlers = {"Write": grpc.unary_unary_rpc_method_handler(write)}
    service = grpc.method_handlers_generic_handler("quadrat.v1.ColliderService", handlers)
    old = grpc.server(ThreadPoolExecutor(1), [service])
    port = old.add_insecure_port("127.0.0.1:0")
    old.start()
    try:
        with quadrat.connect(f"127.0.0.1:{port}") as client:
            world = client.world("fleet")
            for call in (
                lambda: world.move(1, 0, 0, observed=5),
                lambda: drive_through(world, 1),
                lambda: world.stepper().step(Changes(move=Moves([1], [0, 0], create=VAN))),
            ):
                with pytest.raises(QuadratError, match=r"FAILED_PRECONDITION.*release 1\.2"):
                    call()
            world.move(1, 0, 0)
    finally:
        old.stop(None)
    assert len(writes) == 1
