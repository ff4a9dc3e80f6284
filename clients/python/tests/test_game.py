"""Walks, platforms, hit boxes, sight and patches."""

import asyncio

import numpy as np
import pytest

from quadrat import (
    Changes,
    Collider,
    Filter,
    Patch,
    QuadratError,
    Sight,
    StatusCode,
    Walks,
    WriteReport,
    aio,
    circle,
    compound,
    point,
    query,
    rect,
)


def test_a_step_walks_and_names_the_ground_as_it_was_put(world):
    level = [Collider("floor", rect(0, 0, 50, 10)), Collider(0, rect(50, 0, 100, 10))]
    bodies = [Collider(name, rect(0, 90, 2, 92)) for name in ("a", "b", 1, 2)]
    walks = [
        Walks(["a", "b"], [[10, 11.01], [15, 11.01]], [[9, -1], [0, -1]], up=(0, 1)),
        Walks(np.arange(1, 3), np.array([[70, 12], [80, 50]]), [[0, -5]] * 2, up=(0, 1)),
        Walks([], [], []),
    ]
    with world.stepper() as loop:
        step = loop.step(Changes(put=level + bodies), [query.intersect(point(80, 45))], walks=walks)
        keyed, numbered, nobody = step.walked
        assert keyed.to.round(1).tolist() == [[13, 11], [15, 11]]
        assert (keyed.ground, numbered.ground, nobody.ground) == (["floor"] * 2, [0, None], [])
        assert (numbered.grounded.tolist(), numbered.crushed.any()) == ([True, False], False)
        assert numbered.ground_normals.round(1).tolist() == [[0, 1], [0, 0]]
        assert step.results[0].ids == [2]

        loop.step(walks=[Walks([1, 2], numbered.to, [[0, 0], [5, 0]])])
        assert world.intersect(point(85, 45)) == [2]
        with pytest.raises(QuadratError, match="NOT_FOUND"):
            loop.step(walks=[Walks(["ghost"], [[1, 1]], [[0, 0]])])
        with pytest.raises(ValueError, match="motions has 1 rows for 2 ids"):
            loop.step(walks=[Walks([1, 2], numbered.to, [[0, 0, 0, 0]])])
    with pytest.raises(TypeError, match="limit is not an option"):
        Walks([1], [[0, 0]], [[0, 0]], limit=1)


def test_a_walker_enters_what_its_filter_leaves_out_and_makes_contact(world):
    world.put(1, circle(10, 10, 1))
    world.put(2, circle(18, 10, 1), layers=2)
    world.put(3, rect(20, 0, 21, 20), mask=0)
    with world.stepper() as loop:
        walks = Walks([1], [[10, 10]], [[30, 0]], filter=Filter(layers=1))
        step = loop.step(walks=[walks], contacts=True)
    assert step.walked[0].to.round(1).tolist() == [[19, 10]]
    assert [(contact.a, contact.b) for contact in step.began] == [(1, 2)]


def test_a_slide_lands_drops_through_snaps_and_is_crushed(world):
    world.put("ledge", rect(0, 9, 20, 10), one_way=(0, 2))
    world.put(1, rect(20, 0, 60, 9.8))
    world.put(2, rect(40, 11.5, 60, 20))
    assert [each.one_way for each in world.get_many(["ledge", 1])] == [(0, 1, 0), None]

    def slide(x, motion, **settings):
        return world.slide(rect(x, 10.01, x + 2, 12.01), motion, up=(0, 1), **settings)

    landed = slide(5, (0, -1))
    assert (landed.ground, landed.crushed) == ("ledge", False)
    assert landed.ground_normal == pytest.approx((0, 1, 0))
    dropped = slide(5, (0, -1), drop_through=True)
    assert (dropped.ground, dropped.ground_normal, dropped.motion[1]) == (None, None, -1)
    snapped = slide(17, (5, 0), snap=0.3)
    assert (snapped.ground, snapped.motion[1]) == (1, pytest.approx(-0.2, abs=0.02))
    assert slide(50, (0, 0)).crushed


def test_a_shot_names_the_part_and_misses_its_own_group(world):
    world.put("own", circle(5, 50, 1), group=2**64 - 1)
    world.put("foe", compound(circle(20, 47, 1), circle(20, 50, 1)), group=2)
    hits = world.cast(point(0, 50), (50, 0), filter=Filter(exclude_groups={2**64 - 1}))
    assert [(hit.id, hit.part, hit.collider.group) for hit in hits] == [("foe", 1, 2)]


def test_only_what_is_in_sight_is_found(world):
    for key, at in {"hidden": (56, 50), "ahead": (60, 58), "behind": (43, 50)}.items():
        world.put(key, point(*at))
    world.put("wall", rect(54, 49, 55, 51), layers=2)
    cone, spots = Sight(blockers=2, facing=(1, 0), half_angle=1), Filter(layers=1)
    assert world.intersect(circle(50, 50, 20), filter=spots, sight=cone) == ["ahead"]
    assert world.nearest((50, 50), filter=spots, sight=Sight(blockers=2))[0].id == "behind"


def test_a_query_without_an_answer_fails_no_other(world):
    queries = [query.intersect(point(1, 1), at=2), query.intersect(7), query.intersect(point(1, 1))]
    with world.stepper() as loop:
        changes = Changes(put=[Collider("a", point(1, 1))], time=50)
        stepped = loop.step(changes, queries, keep_going=True).results
    for results in (stepped, world.query(queries, keep_going=True)):
        outcomes = [result.error.code if result.error else result.ids for result in results]
        assert outcomes == [StatusCode.OUT_OF_RANGE, StatusCode.NOT_FOUND, ["a"]]
    assert "no collider" in world.query(queries[1:2], keep_going=True)[0].error.message


def test_each_of_many_claims_gets_its_own_report(address, world):
    for name in ("gem", 7):
        world.put(name, circle(5, 5, 1), properties={"owner": "", "shine": 1})

    async def main():
        async with aio.connect(address) as client:
            arena = client.world(world.name)
            claims = [("gem", "a"), (7, "b"), ("gem", "b"), (7, "b"), ("ghost", "b")]
            with_a_put = Changes(put=[Collider(8, point(1, 1))], patch=[Patch(9, layers=2)])
            return await asyncio.gather(
                *(arena.patch(id, expect={"owner": ""}, set={"owner": who}) for id, who in claims),
                arena.write(with_a_put),
                arena.remove(7),
            )

    won, lost = WriteReport(), WriteReport(unmatched=["gem"])
    others = [WriteReport(["ghost"]), WriteReport([9]), WriteReport(removed=1)]
    assert asyncio.run(main()) == [won, won, lost, won, *others]
    world.patch("gem", unset=["shine"], layers=4, mask=0, shape=circle(0, 0, 2))
    assert world.get("gem") == Collider(
        "gem", circle(5, 5, 2), layers=4, mask=0, properties={"owner": "a"}
    )


def test_a_write_in_pieces_keeps_its_patches(world):
    put = [Collider(i, point(1, 1), properties={"free": i % 299 > 0}) for i in range(300)]
    text = {"text": "x" * 10_000}
    patch = (Patch(i, expect={"free": True}, set=text, layers=2) for i in range(300))
    assert world.write(Changes(put=put, patch=patch)) == WriteReport(unmatched=[0, 299])
    assert world.count(point(1, 1), filter=Filter(layers=2)) == 298
