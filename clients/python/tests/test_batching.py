"""Calls that are made at the same time."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest

from quadrat import (
    Changes,
    Moves,
    QuadratError,
    StatusCode,
    Template,
    WriteReport,
    aio,
    circle,
    compound,
    mesh,
    path,
    point,
    polygon,
    sphere,
)


@pytest.fixture
def together(address, world):
    """Starts the calls at once, and gives each one's answer or error."""

    async def main(calls):
        async with aio.connect(address) as client:
            return await asyncio.gather(*calls(client.world(world.name)), return_exceptions=True)

    return lambda calls: asyncio.run(main(calls))


def calls_served(address):
    connection = HTTPConnection(address)
    connection.request("GET", "/metrics")
    metrics = connection.getresponse().read().decode()
    connection.close()
    pattern = r'^quadrat_calls_seconds_count\{.*method="[^"]*(?:Write|Query|Get)".*\} (\S+)'
    return sum(map(float, re.findall(pattern, metrics, re.MULTILINE)))


def test_many_single_calls_are_one_request_of_each_kind(address, together):
    before = calls_served(address)
    answers = together(
        lambda world: [
            *(world.put(f"u{x}", point(x / 10, 1)) for x in range(1000)),
            *(world.intersect(point(x / 10, 1)) for x in range(1000)),
            *(world.get(f"u{x}") for x in range(1000)),
        ]
    )
    assert answers[1000:2000] == [[f"u{x}"] for x in range(1000)]
    assert [collider.id for collider in answers[2000:]] == [f"u{x}" for x in range(1000)]
    # A call is counted just after its reply, so the last of this test or the one before may stray.
    assert 1 <= calls_served(address) - before <= 4


def test_writes_land_in_the_order_of_their_calls(together):
    *reports, found = together(
        lambda world: [
            world.move("a", 1, 1),
            world.put("a", point(2, 2)),
            world.remove("a"),
            world.remove("a"),
            world.put("b", point(7, 7)),
            world.clear(),
            world.put("a", point(3, 3)),
            world.move_many(["a", "b"], [[4, 4], [4, 4]]),
            world.move("a", 7, 7),
            world.intersect(point(7, 7)),
        ]
    )
    missed, fine = WriteReport(["a"]), WriteReport()
    assert reports[:4] == [missed, fine, WriteReport(removed=1), missed]
    assert (reports[7], found) == (WriteReport(["b"]), ["a"])


def test_each_caller_gets_its_own_report(together):
    reports = together(
        lambda world: [
            world.put("in", circle(100, 100, 1)),
            world.put("out", circle(200, 200, 1)),
            world.move("in", -5, 5),
            world.move("nobody", 5, 5),
            world.move("out", -0.5, 5),
            world.remove("in"),
            world.remove(9),
        ]
    )
    assert reports == [
        WriteReport(),
        WriteReport(outside=1),
        WriteReport(outside=1),
        WriteReport(["nobody"]),
        WriteReport(),
        WriteReport(removed=1),
        WriteReport([9]),
    ]


@pytest.mark.parametrize(
    ("name", "settings", "shape_at"),
    [
        ("level", {"dimensions": 3}, lambda x: mesh([x, 0, 0, x, 1, 0, x, 0, 1], [0, 1, 2])),
        ("features", {"dimensions": 8}, lambda x: sphere([x] * 8, 1)),
        ("roads", {"space": "geographic"}, lambda x: compound(path([x, 1, x, 2], 9), point(x, 3))),
    ],
)
def test_who_is_outside_is_known_in_every_kind_of_world(address, name, settings, shape_at):
    async def main():
        async with aio.connect(address) as client:
            world = await client.create_world(name, bounds=(0, 0, 9, 9), **settings)
            return await asyncio.gather(*(world.put(x, shape_at(x)) for x in (5, 50, 6)))

    assert [report.outside for report in asyncio.run(main())] == [0, 1, 0]


def test_a_bad_item_fails_only_its_caller(together):
    answers = together(
        lambda world: [
            *(world.put(x, circle(x, 1, -1 if x == 13 else 0.1)) for x in range(50)),
            # Joined, one number and three would pass for two good moves.
            world.move(1, 9),
            world.move(2, 9, 9, 9),
            world.intersect("nobody"),
            world.intersect(point(1, 1), at=99),
            world.get(""),
            world.get(13),
            world.count(circle(0, 0, 99)),
        ]
    )
    failed = {i: each.code for i, each in enumerate(answers) if isinstance(each, QuadratError)}
    assert failed == dict.fromkeys([13, 50, 51, 54], StatusCode.INVALID_ARGUMENT) | {
        52: StatusCode.NOT_FOUND,
        53: StatusCode.OUT_OF_RANGE,
    }
    assert answers[13].message.startswith("changes.put[0].shape.circle.radius")
    assert answers[-2:] == [None, 49]


def test_joined_fixes_keep_their_own_times_and_templates(address, world, together):
    world.move("late", 1, 1, observed=100, create=Template(point(0, 0)))
    lorry = Template(polygon([[0, 0], [3, 0], [0, 3]]), layers=2)
    before = calls_served(address)
    reports = together(
        lambda world: [
            *(world.move(f"u{x}", x, 5, observed=x, create=lorry) for x in range(50)),
            world.move("late", 500, 5, observed=90, create=lorry),
            world.move("bike", 500, 5, observed=90, create=Template(circle(0, 0, 1))),
            world.move("nobody", 5, 5, observed=90),
            world.move("u1", 5, 5),
        ]
    )
    assert calls_served(address) - before <= 5
    assert reports == [
        *[WriteReport()] * 50,
        WriteReport(stale=["late"]),
        WriteReport(outside=1),
        WriteReport(["nobody"]),
        WriteReport(),
    ]
    assert world.get("bike").shape == circle(500, 5, 1)
    made = world.get("u7")
    assert (made.layers, made.shape) == (2, polygon([[6, 4], [9, 4], [6, 7]]))
    assert world.move_many(["u7", "u9"], [[1, 1], [1, 1]], observed=[8, 8]).stale == ["u9"]


def test_threads_share_a_blocking_client(world):
    def play(thread):
        world.put(thread, point(0, 0))
        for y in range(1, 20):
            world.move(thread, thread, y)
            assert world.intersect(point(thread, y)) == [thread]

    with ThreadPoolExecutor(32) as pool:
        list(pool.map(play, range(32)))
    assert world.describe().collider_count == 32


def test_a_step_waits_for_the_writes_before_it(address, world):
    async def main():
        async with aio.connect(address) as client:
            own = client.world(world.name)
            async with own.stepper() as loop:
                await loop.step()
                moves = Changes(move=Moves(["a"], [[50, 50]]))
                await asyncio.gather(own.put("a", point(1, 1)), loop.step(moves))

    asyncio.run(main())
    assert world.intersect(point(50, 50)) == ["a"]
