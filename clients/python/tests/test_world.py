"""Each call, through the blocking client."""

import numpy as np
import pytest

import quadrat
from quadrat import (
    Changes,
    Collider,
    Filter,
    MapOptions,
    Moves,
    QuadratError,
    Range,
    StatusCode,
    WriteReport,
    circle,
    point,
    query,
    rect,
)

ALL = rect(0, 0, 100, 100)
LARGEST = 2**64 - 1


def test_colliders_come_back_as_they_were_put(world):
    properties = {"hp": 3, "tags": ["a", None], "bag": {}, "fast": True, "none": []}
    colliders = [
        Collider("héro", circle(10, 10, 1), priority=2, layers=0, mask=4, properties=properties),
        Collider(LARGEST, point(11, 10), priority=1, weight=0, ttl=900),
        Collider(0, rect(9, 9, 12, 12)),
    ]
    world.put_many(colliders)

    assert world.get_many(["héro", LARGEST, "nobody", 0]) == [*colliders[:2], None, colliders[2]]
    assert world.get(quadrat.id_of("héro")) == colliders[0]
    assert world.intersect(ALL) == ["héro", LARGEST, 0]
    assert {collider.id for collider in world.scan()} == {"héro", LARGEST, 0}
    assert world.remove("héro", "nobody", 7) == WriteReport([7, "nobody"], removed=1)


def test_a_scan_can_feed_a_write(client, world):
    world.put_many(Collider(x, point(1, 1)) for x in range(1000))
    copy = client.create_world("copy", bounds=(0, 0, 9, 9))
    copy.put_many(world.scan())
    assert copy.write(Changes(remove=(each.id for each in world.scan()))).removed == 1000


def test_a_handle_without_keys_gets_numbers(client, world):
    world.put("hero", point(1, 1))
    assert client.world(world.name, keys=False).intersect(ALL) == [quadrat.id_of("hero")]


def test_queries_take_filters_limits_and_stored_colliders(world):
    for x in range(5):
        world.put(f"c{x}", circle(x, 0, 0.6), priority=-x, properties={"x": np.int64(x)})

    assert world.intersect("c2") == ["c1", "c3"]
    assert world.intersect(ALL, filter=Filter(where={"x": Range(min=3)})) == ["c3", "c4"]
    assert world.intersect(ALL, filter=Filter(where={"x": {0, 4}}, exclude=["c4"])) == ["c0"]
    assert world.count(ALL, filter=Filter(where={"x": 1}, kinds=["circle"])) == 1
    assert world.intersect(rect(0, -1, 2, 1), within=True) == ["c1"]
    assert world.touches(point(4.5, 0))
    assert not world.touches(point(5, 0))
    assert [hit.id for hit in world.nearest((9, 0), limit=2)] == ["c4", "c3"]
    assert world.nearest("c0", max_distance=0.1) == []
    assert world.hits(circle(5, 0, 1))[0].mtv == pytest.approx((0.6, 0, 0))
    results = world.query([query.intersect(ALL, "count"), query.nearest(np.array([0, 5]), "ids")])
    assert (results[0].count, results[1].ids) == (5, ["c0"])
    assert world.remove_where(filter=Filter(where={"x": Range(max=1)})).removed == 2


def test_a_character_slides_and_a_shot_is_rewound(world):
    world.put("wall", rect(10, 0, 11, 99), time=1)
    world.put("hero", circle(5, 5, 1))
    world.move("hero", 5, 25, time=2)

    slid = world.slide("hero", (10, 3))
    assert (slid.ids, slid.motion) == (["wall"], pytest.approx((4, 3, 0), abs=0.02))
    assert world.slide("hero", (10, 0), up=(-1, 0)).grounded
    assert world.cast(point(0, 15), (9, 0)) == []
    (hit,) = world.cast(point(0, 15), (9, 0), at=1.5)
    assert (hit.id, hit.distance, hit.point) == ("hero", 4, (4, 15, 0))


def test_solids_turn_and_are_hit(client):
    world = client.create_world("solids", bounds=(-50, -50, 50, 50), dimensions=3, up_axis="y")
    corners = np.array([[20, 0, 0], [22, 0, 0], [20, 2, 0], [20, 0, 2]])
    world.put("beam", quadrat.cuboid((0, 0, 0), (5, 1, 1)))
    world.put("rock", quadrat.hull(corners))
    world.put("sail", quadrat.mesh(corners[:3] + 10, [[0, 1, 2]]))
    world.put("pole", quadrat.capsule((-9, 0, 0), (-9, 9, 0), 1))
    world.move("beam", 0, 0, 0, orientation=(0, 0, 1, 1))

    assert world.intersect(quadrat.sphere((0, 4.5, 0), 0.1)) == ["beam"]
    assert world.intersect(point(20.1, 0.1, 0.1)) == ["rock"]
    assert world.intersect(point(-9, 8, 0)) == ["pole"]
    assert world.cast(point(30.5, 10.5, 0), (0, 0, 20))[0].triangle == 0


class Feature:
    def __init__(self, kind, coordinates):
        geometry = {"type": kind, "coordinates": coordinates}
        self.__geo_interface__ = {"type": "Feature", "geometry": geometry}


def test_a_feature_brings_its_properties_unless_others_are_given(world):
    place = {"type": "Point", "coordinates": [1, 1]}
    feature = {"type": "Feature", "geometry": place, "properties": {"n": 1}}
    world.put(1, feature)
    world.put(2, feature, properties={})
    assert [world.get(id).properties for id in (1, 2)] == [{"n": 1}, {}]


SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)]
HOLE = [(1, 1), (1, 3), (3, 3), (3, 1), (1, 1)]
POINTS = {"type": "MultiPoint", "coordinates": [[0, 0], [4, 4]]}


@pytest.mark.parametrize(
    ("shape", "on", "off"),
    [
        (Feature("Point", (2, 2)), (2, 2), (2, 3)),
        (Feature("LineString", [(0, 0, 70), (4, 0, 80)]), (2, 0), (2, 1)),
        (Feature("Polygon", [SQUARE]), (2, 2), (5, 5)),
        (Feature("Polygon", [SQUARE, HOLE]), (0.5, 2), (2, 2)),
        (Feature("MultiPolygon", [[SQUARE, HOLE], [np.add(SQUARE, 9)]]), (11, 11), (2, 2)),
        (Feature("MultiLineString", [SQUARE, HOLE]), (1, 2), (2, 2)),
        ({"type": "GeometryCollection", "geometries": [POINTS]}, (4, 4), (2, 2)),
        (quadrat.box(2, 2, 3, 0.1, np.pi / 4), (3, 3), (3, 2)),
        (quadrat.path(SQUARE, 0.5), (0.4, 2), (2, 2)),
    ],
)
def test_a_shape_covers_what_it_should(world, shape, on, off):
    world.put(1, shape)
    assert (world.intersect(point(*on)), world.intersect(point(*off))) == ([1], [])


def test_a_large_timed_write_keeps_each_collider_its_way(world):
    ids = np.arange(40_000, dtype=np.uint64) + np.uint64(2**63)
    world.put_many((Collider(id, point(0, 0)) for id in ids[:-3]), time=1)
    ways = np.repeat(np.array([[80, 0], [80, 80]], dtype=np.float32), len(ids), axis=0)
    changes = Changes(move=Moves(np.tile(ids, 2), ways, np.zeros(2 * len(ids))), time=2)
    assert changes.to_message().ByteSize() > 2 << 20

    assert world.write(changes).unknown == ids[-3:].tolist()
    assert world.count(circle(80, 0, 1), at=1.5) == len(ids) - 3
    assert world.intersect(circle(80, 80, 1)) == ids[:-3].tolist()


def test_an_error_in_a_later_piece_names_its_item_in_the_whole_batch(world):
    queries = [query.intersect(circle(1, 1, 1))] * 70_000
    queries[69_000] = query.intersect(circle(1, 1, -1))
    with pytest.raises(QuadratError, match=r"queries\[69000]"):
        world.query(queries)
    assert world.query(queries, keep_going=True)[69_000].error.message.startswith("queries[69000]")
    with pytest.raises(QuadratError, match=r"changes.put\[2900]"):
        world.put_many(Collider(f"{i:01000}", circle(1, 1, 2899 - i)) for i in range(3000))


def test_requests_and_replies_pass_the_limits_of_one_message(world):
    keys = [f"{number:01000}" for number in range(18_000)]
    world.put_many(Collider(key, point(1, 1)) for key in keys)
    world.move_many(keys, np.full((2, len(keys)), 9).T)

    assert sorted(world.intersect(point(9, 9))) == keys
    assert [collider.id for collider in world.get_many(keys)] == keys
    with world.watch(ALL) as watch:
        assert len(watch.next().entered) == len(keys)
    assert next(world.scan()).shape == point(9, 9)


def test_clusters_name_their_members_by_key(client, world):
    world.put_many([Collider("a", point(1, 1)), Collider("b", point(2, 1), weight=2)])
    world.put(5, point(90, 10), properties={"kind": "far"})
    options = MapOptions(count_by=["kind"])

    found = world.dbscan(eps=2, min_points=2, summaries=True)
    assert dict(zip(found.ids, found.labels, strict=True)) == {"a": 0, "b": 0, 5: -1}
    assert (found.core.sum(), found.summaries[0].weight) == (2, 3)
    assert client.dbscan([[0, 0, 0], [9, 9, 9], [0, 0, 1]], 1, 2).labels.tolist() == [0, -1, 0]
    lone, pair = world.map_clusters(0, options=options)
    assert (lone.collider.id, pair.count) == (5, 2)
    assert {leaf.id for leaf in world.map_cluster(pair.id, options).leaves} == {"a", "b"}
    assert b"clusters" in world.tile(0, 0, 0, MapOptions(method="grid"))
    assert world.heat_map(columns=3, rows=2).sums.tolist() == [[3, 0, 1], [0, 0, 0]]
    assert {id for level in world.levels() for id in level.ids} == {"a", "b", 5}


def test_a_world_is_managed(client):
    world = client.create_world("globe", space="geographic", capacity=9000)
    world.put("paris", point(2.35, 48.85))

    assert world.update(depth=2).depth == 2
    assert (len(world.cells()), world.describe().collider_count) == (4, 1)
    world.update(max_depth=5)
    assert world.rebalance() == 1
    assert "globe" in client.usage()
    assert client.status().nodes[0].state == "up"
    with pytest.raises(QuadratError, match="ALREADY_EXISTS"):
        client.create_world("globe", space="geographic")
    world.clear()
    assert world.get("paris") is None
    world.delete()
    assert "globe" not in [each.name for each in client.worlds()]


def test_an_error_keeps_the_nodes_code_and_message(world):
    with pytest.raises(QuadratError) as failure:
        world.put("bad", circle(1, 1, -1))
    assert failure.value.code == StatusCode.INVALID_ARGUMENT
    assert failure.value.message.startswith("changes.put[0].shape.circle.radius")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda world: world.put(-1, point(0, 0)), "-1 is not within"),
        (lambda world: world.get(2**64), "is not within"),
        (lambda world: world.get_many("hero"), "several ids"),
        (lambda world: world.put(1, (0, 0)), "expected a shape"),
        (lambda world: world.put(1, Feature("Polygon", [])), "Polygon has no coordinates"),
        (lambda world: world.put(1, point(0, 0), properties={"a": b""}), "like JSON"),
        (lambda world: world.put(1, point(0, 0), properties={"a": 2**60 + 1}), "give it as text"),
        (lambda world: world.intersect(ALL, filter={"hp": 3}), "expected a Filter"),
        (lambda world: world.move_many(np.array([-1]), [[0, 0]]), "-1 is not within"),
        (lambda world: world.move_many(np.array([1.5]), [[0, 0]]), "integer"),
        (lambda world: world.move_many([1, "a"], np.zeros((2, 2))), "all numbers or all keys"),
        (lambda world: world.move_many([1, 2, 3], np.zeros((2, 3))), "2 rows for 3 ids"),
        (lambda world: world.intersect(ALL, limti=3), "limti"),
        (lambda world: world.update(bounds=(1, 2)), "not 2 numbers"),
        (lambda world: quadrat.connect("localhost"), "HOST:PORT"),
    ],
)
def test_bad_input_is_named_before_it_is_sent(world, call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call(world)


def test_a_copy_starts_with_its_sources_colliders_and_lists_follow_pages(
    client, world, monkeypatch
):
    monkeypatch.setattr("quadrat.aio._WORLDS_IN_PAGE", 2)
    world.put("wall", point(1, 1))
    names = [f"{world.name}-match-{i}" for i in range(3)]
    for name in names:
        match = client.create_world(name, copy_of=world.name, durability="memory", idle_seconds=600)
    assert match.intersect(point(1, 1)) == ["wall"]
    listed = client.worlds(f"{world.name}-")
    assert [(each.name, each.idle_seconds) for each in listed] == [(name, 600) for name in names]
    assert list(client.usage(f"{world.name}-")) == names


@pytest.mark.parametrize(
    ("allowed", "found"),
    [
        (["bike", "ebike"], [0, 1, 3]),
        (("bike", "ebike"), [0, 1, 3]),
        (np.array(["ebike", "bike"]), [0, 1]),
        ({"bike": 1, "ebike": 2}.keys(), [0, 1]),
        ({("bike", "ebike")}, [3]),
        (range(3, 6), [4]),
        (np.array(4), [4]),
        ("bike", [0]),
        ([], []),
        (set(), []),
    ],
)
def test_any_collection_in_a_filter_means_any_of_its_values(world, allowed, found):
    for id, vehicle in enumerate(["bike", "ebike", "van", ["bike", "ebike"], 4]):
        world.put(id, point(1, 1), properties={"vehicle": vehicle})
    assert world.intersect(ALL, filter=Filter(where={"vehicle": allowed}, kinds="point")) == found


def test_what_only_looks_like_several_values_is_refused(world):
    with pytest.raises(TypeError, match="give a list or a set"):
        world.count(ALL, filter=Filter(where={"vehicle": iter(["bike"])}))
    with pytest.raises(TypeError, match="a key is a str"):
        world.count(ALL, filter=Filter(exclude=b"van"))
