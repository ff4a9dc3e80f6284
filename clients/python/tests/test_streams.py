"""Steps and watches."""

import asyncio
import gc
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from quadrat import Changes, ContactOptions, Moves, QuadratError, aio, circle, point, query


def pairs(contacts):
    return [{contact.a, contact.b} for contact in contacts]


def test_a_step_gives_contacts_and_passes_by_key_also_on_a_new_stream(world):
    world.put("start", circle(6, 5, 1))
    world.put(7, circle(50, 5, 1))
    world.put("ball", circle(5, 5, 1))
    with world.stepper() as stepper:
        step = stepper.step(
            queries=[query.intersect("ball")], contacts=ContactOptions(normals=True)
        )
        assert (step.results[0].ids, pairs(step.began)) == (["start"], [{"ball", "start"}])
        assert (abs(step.began[0].normal[0]), step.began[0].depth) == (1, 1)
        assert pairs(world.contacts()) == pairs(step.began)
        assert stepper.step(contacts=True).began == []
        with pytest.raises(QuadratError, match="radius"):
            stepper.step(queries=[query.intersect(circle(0, 0, -1))])

        moves = Moves(["ball", "ghost"], [[91, 5], [0, 0]])
        step = stepper.step(Changes(move=moves), contacts=ContactOptions(swept=True))

    assert (pairs(step.ended), pairs(step.passed)) == ([{"ball", "start"}], [{"ball", 7}])
    assert step.passed[0].share == pytest.approx(0.5)
    assert (step.report.unknown, step.repeated) == (["ghost"], False)


def test_a_watch_loses_nothing_to_a_timeout_and_ends_when_it_is_closed(world):
    world.put("hero", point(5, 5))
    with world.watch(circle(5, 5, 2), crossings=True) as watch, ThreadPoolExecutor() as pool:
        assert [each.id for each in watch.next().entered] == ["hero"]
        with pytest.raises(QuadratError, match="DEADLINE_EXCEEDED"):
            watch.next(timeout=0.05)
        world.move("hero", 0, 5)
        assert (watch.next().exited, dict(watch.inside)) == (["hero"], {})
        world.move("hero", 9, 5)
        assert [each.id for each in watch.next().crossed] == ["hero"]
        watch.replace(circle(0, 0, 1), follow="hero")
        world.put("pet", point(9.5, 5))
        while "pet" not in watch.inside:
            watch.next()

        rest = pool.submit(list, watch)
        watch.close()
        assert rest.result() == []


def test_a_groups_watches_go_on_after_a_bad_one_is_removed(address, world):
    async def main():
        async with aio.connect(address) as client:
            arena = client.world(world.name)
            await asyncio.gather(*(arena.put(x, point(x, 5)) for x in range(100)))
            async with arena.watch_many() as group:
                for x in range(100):
                    await group.set(f"at {x}", circle(x, 5, 0.1))
                first = [await anext(group) for _ in range(100)]
                assert {(u.watch, u.entered[0].id) for u in first} == {
                    (f"at {x}", x) for x in range(100)
                }

                await group.set("bad", circle(0, 0, -1))
                with pytest.raises(QuadratError, match="radius"):
                    await group.next()
                await group.remove("bad")
                await group.remove("at 3")
                await arena.remove(3, 4)
                update = await group.next()
                assert (update.watch, update.exited, len(group.inside("at 5"))) == ("at 4", [4], 1)

    asyncio.run(main())


def test_a_dropped_watch_or_stepper_ends_its_stream(world):
    before = set(threading.enumerate())
    world.watch(circle(0, 0, 9)).next()
    world.stepper().step()
    # The event loop holds on to its last task.
    world.describe()
    gc.collect()
    for thread in set(threading.enumerate()) - before:
        if thread.name == "quadrat":
            thread.join(20)
            assert not thread.is_alive()
