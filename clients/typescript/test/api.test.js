import assert from 'node:assert/strict';
import { it } from 'node:test';
import { area, box, capsule, circle, compound, cuboid, hull, mesh, path, point, polygon, rect, sphere } from 'quadrat';
import { keys, onBothBuilds, pairs, times } from './support.js';

const near = (actual, expected) => assert.ok(Math.abs(actual - expected) < 0.02, `${actual} is not ${expected}`);

onBothBuilds(({ quadrat, create, QuadratError }) => {
  it('makes, describes, changes and deletes a world', async () => {
    const world = await create({ depth: 2, durability: 'relaxed' });
    await assert.rejects(create({ name: world.name }), { code: 'ALREADY_EXISTS' });
    await world.put({ id: 1, shape: point(1, 1) });
    const { world: settings, colliderCount } = await world.describe();
    assert.deepEqual([settings.durability, settings.bounds, colliderCount], ['relaxed', { minX: 0, minY: 0, maxX: 100, maxY: 100 }, 1]);
    assert.equal((await world.cells()).length, 4);
    assert.equal((await world.update({ adaptive: {}, bounds: [0, 0, 50, 50] })).bounds.maxX, 50);
    assert.equal(await world.rebalance(), 1);
    assert.equal(typeof (await quadrat.worlds({ usage: true })).find(({ name }) => name === world.name).usage.memoryBytes, 'number');
    assert.equal((await quadrat.status()).nodes[0].state, 'up');
    await world.clear();
    assert.equal(await world.get(1), undefined);
    await world.delete();
    await assert.rejects(world.delete(), (error) => error instanceof QuadratError && error.code === 'NOT_FOUND' && error.message.includes(world.name));
  });

  it('gives a collider back as it was put, and takes that again', async () => {
    const world = await create();
    const properties = JSON.parse('{"__proto__": {"a": 1}, "": [null, true, -0.5, "é😀", [], {}]}');
    const key = '\ufeffa key from the first line of a file 😀';
    await world.put({ key, shape: capsule([1, 2], { x: 3, y: 4 }, 0.5), priority: -7, layers: 1 << 31, mask: ~1, weight: 0, properties });
    const got = await world.get(key);
    assert.deepEqual({ ...got, id: 0 }, {
      id: 0, key, shape: capsule([1, 2], [3, 4], 0.5), priority: -7, layers: 2 ** 31, mask: 2 ** 32 - 2, weight: 0, properties, ttlSeconds: 0,
    });
    await world.put(got);
    assert.deepEqual(await world.get(got.id), got);
  });

  it('keeps all 64 bits of an id', async () => {
    const world = await create();
    const ids = [0, 127, 128, 2 ** 28, 2 ** 31, 2 ** 32 + 1, 2 ** 53 - 1, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n + 12345n, 2n ** 64n - 1n];
    await world.put(ids.map((id) => ({ id, shape: point(1, 1) })));
    await world.write({ move: { ids: BigUint64Array.from(ids, BigInt), xy: new Float32Array(2 * ids.length).fill(5) } });
    assert.deepEqual(keys(await world.intersect(point(5, 5))), ids);
    assert.equal((await world.get(127n)).id, 127);
    for (const id of [2 ** 53, -1, 1.5, 2n ** 64n, '7']) await assert.rejects(world.put({ id, shape: point(1, 1) }), /put\[0]\.id: is/);
  });

  it('names the field of what cannot be sent', async () => {
    const world = await create();
    const loop = {};
    loop.self = loop;
    for (const [call, message] of [
      [world.intersect(circle(1, undefined, 1)), /intersect\.circle\.y: is undefined, and must be a number/],
      [world.intersect(point(1, 1), { limt: 1 }), /limt: is not one of the fields/],
      [world.intersect({ ...point(1, 1), ...circle(1, 1, 1) }), /circle: cannot be given together with point/],
      [world.intersect(null), /intersect: is missing/],
      [world.intersect(polygon([0, 0, 1, '1', 2, 0])), /polygon\.xy\[3]: is "1"/],
      [world.put({ key: 'a', shape: point(1, 1), properties: loop }), /holds itself/],
      [world.move('a', [1]), /xy: has 1 numbers/],
      [world.write({ remove: 'hero' }), /remove: is "hero", and must be an array/],
      [create({ space: 'globe' }), /space: is "globe", and must be one of planar, geographic/],
    ].map(([call, message]) => [call.catch((error) => error), message])) {
      assert.match(`${(await call).code} ${(await call).message}`, new RegExp(`^INVALID_ARGUMENT .*${message.source}`));
    }
  });

  it('holds every flat shape', async () => {
    const world = await create();
    const shapes = {
      area: area([[[[40, 40], [60, 40], [60, 60], [40, 60]], [41, 41, 43, 41, 43, 43]]]), box: box(45, 45, 8, 1, Math.PI / 4), capsule: capsule([0, 50], [49, 50], 1),
      circle: circle(48, 50, 2), compound: compound([point(1, 1), circle(50, 50, 1)]), path: path([[0, 0], [50, 50], [50, 90]]),
      point: point(50, 50), polygon: polygon(new Float64Array([45, 45, 60, 45, 50, 60])), rect: rect(50, 50, 51, 51),
    };
    await world.put(Object.entries(shapes).map(([key, shape]) => ({ key, shape })));
    const hits = await world.intersect(point(50, 50), { details: true });
    assert.deepEqual(hits.map(({ key, shape }) => [key, ...Object.keys(shape)]).sort(), Object.keys(shapes).map((kind) => [kind, kind]));
    assert.deepEqual(keys(await world.intersect('point', { filter: { kinds: ['path'] } })), ['path']);
    assert.deepEqual(keys(await world.intersect(rect(49, 49, 52, 52), { within: true })).sort(), ['point', 'rect']);
  });

  it('holds solids, and turns them', async () => {
    const world = await create({ dimensions: 3 });
    await world.put([
      { key: 'beam', shape: cuboid([50, 50, 10], [5, 1, 1]) },
      { key: 'rock', shape: hull([[10, 10, 0], [14, 10, 0], [10, 14, 0], [10, 10, 4]]) },
      { key: 'floor', shape: mesh([0, 0, -1, 200, 0, -1, 0, 200, -1], new Uint32Array([0, 1, 2])) },
    ]);
    assert.deepEqual((await world.cast(point(11, 11, 20), [0, 0, -30])).map(({ key, triangle }) => [key, triangle]), [['rock', undefined], ['floor', 0]]);
    assert.equal(await world.any(sphere([50, 54, 10], 0.5)), false);
    await world.move('beam', { x: 50, y: 50, z: 10 }, { orientation: { x: 0, y: 0, z: 1, w: 1 } });
    assert.equal(await world.any(sphere([50, 54, 10], 0.5)), true);
    assert.deepEqual(keys(await world.nearest([50, 50, 12])), ['beam']);
  });

  it('counts, filters and finds the nearest', async () => {
    const world = await create();
    await world.put(times(10, (i) => ({ key: `p${i}`, shape: point(i, 0), properties: { size: i, owner: i ? 'red' : null } })));
    const all = rect(0, 0, 100, 100);
    assert.equal(await world.count(all, { filter: { properties: [{ name: 'size', range: { min: 0, max: 2 } }], excludeKeys: ['p1'] } }), 2);
    assert.deepEqual(keys(await world.intersect(all, { filter: { properties: [{ name: 'owner', equals: null }] } })), ['p0']);
    assert.deepEqual((await world.nearest('p9', { limit: 5, maxDistance: 2 })).map(({ key, distance }) => [key, distance]), [['p8', 1], ['p7', 2]]);
    assert.deepEqual(keys((await world.query({ nearest: { point: { x: 4, y: 1 } } })).found), ['p4']);
    assert.deepEqual(await world.write({ remove: ['p0', 'ghost', 7], removeWhere: [{ region: rect(8, 0, 9, 1) }], move: { keys: ['p1'], xy: [-5, -5] } }),
      { unknown: [7, 'ghost'], unmatched: [], stale: [], removed: 3, outside: 1 });
  });

  it('slides along a wall, and casts into the past', async () => {
    const world = await create({ history: 100 });
    await world.put([{ key: 'wall', shape: rect(20, 0, 21, 100) }, { key: 'hero', shape: circle(10, 10, 1) }], { time: 0 });
    const { motion, hits } = await world.slide('hero', [20, 5]);
    near(motion.x, 9);
    near(motion.y, 5);
    assert.deepEqual(keys(hits), ['wall']);
    await Promise.all([world.move('hero', [10, 30], { time: 10 }), world.move('hero', [10, 50], { time: 20 })]);
    const shoot = async (at) => keys(await world.cast(point(0, 20), [50, 0], { at, limit: 1 }));
    assert.deepEqual(await Promise.all([0, 5, undefined].map(shoot)), [['wall'], ['hero'], ['wall']]);
    await assert.rejects(shoot(-500), { code: 'OUT_OF_RANGE' });
  });

  it('copies a world with the writes made before, and lists by prefix through pages', async () => {
    const level = await create();
    void level.put({ key: 'wall', shape: point(1, 1) });
    const names = [0, 1, 2].map((i) => `${level.name}-${i}`);
    const [match] = await Promise.all(names.map((name) => quadrat.createWorld({ name, copyOf: level.name, durability: 'memory', idleSeconds: 600 })));
    assert.deepEqual(keys(await match.intersect(point(1, 1))), ['wall']);
    const listed = await quadrat.worlds({ prefix: `${level.name}-`, pageSize: 2 });
    assert.deepEqual(listed.map(({ name, durability, idleSeconds }) => [name, durability, idleSeconds]), names.map((name) => [name, 'memory', 600]));
  });

  it('steps, with contacts by key, and goes on after a bad step', async () => {
    const world = await create();
    const loop = world.stepper();
    const put = [{ key: 'a', shape: circle(10, 10, 1) }, { key: 'b', shape: circle(11, 10, 1) }, { id: 3, shape: circle(30, 10, 1) }];
    const first = await loop.step({ put, contacts: { normals: true }, queries: [{ intersectCollider: 'a' }] });
    assert.deepEqual([pairs(first.began), first.began[0].depth, Math.abs(first.began[0].normal.x), keys(first.answers[0].found)], [['a+b'], 1, 1, ['b']]);
    assert.deepEqual(pairs(await world.contacts()), ['a+b']);
    await assert.rejects(loop.step({ put: [{ key: 'c', shape: circle(1, 1, -1) }] }), { code: 'INVALID_ARGUMENT' });
    assert.deepEqual((await loop.step({ contacts: true })).began, []);
    const last = await loop.step({ move: { keys: ['b', 'ghost'], xy: [51, 10, 0, 0] }, contacts: { swept: true, shares: true } });
    assert.deepEqual([last.began, pairs(last.ended), pairs(last.passed), last.unknown], [[], ['a+b'], ['3+b'], ['ghost']]);
    near(last.passed[0].share, 17 / 40);
    loop.close();
    await assert.rejects(loop.step(), { code: 'CANCELLED' });
  });

  it('clusters, with members by key', async () => {
    const { clustering, ...world } = await create({ space: 'geographic', bounds: undefined });
    await quadrat.world(world.name).put([[0, 'a'], [0.001, 'b'], [50, 'far']].map(([x, key]) => ({ key, shape: point(x, 1), properties: { kind: 'bus' } })));
    const { members, clusters, roles, summaries } = await clustering.dbscan({ eps: 500, minPoints: 2, summaries: true });
    assert.deepEqual(members.map((key, i) => `${key} ${clusters[i]} ${roles[i]}`).sort(), ['a 0 core', 'b 0 core', 'far -1 noise']);
    assert.equal(summaries[0].count, 2);
    const markers = await clustering.mapClusters(3.6, { countBy: ['kind'] });
    assert.equal(markers.find(({ count }) => count === 1).collider.key, 'far');
    const both = markers.find(({ count }) => count === 2);
    assert.deepEqual(both.aggregates.kind.counts, { bus: 2 });
    assert.deepEqual(keys((await clustering.mapCluster(both.id, { countBy: ['kind'] })).leaves).sort(), ['a', 'b']);
    assert.ok(Buffer.from(await clustering.tile(0, 0, 0)).includes('clusters'));
    assert.deepEqual((await clustering.heatMap({ columns: 2, rows: 1, bounds: [-10, 0, 60, 10] })).counts, [2, 1]);
    const drawn = [];
    for await (const level of clustering.levels()) drawn.push(...level.members);
    assert.deepEqual(drawn.sort(), ['a', 'b', 'far']);
    assert.deepEqual((await quadrat.dbscan({ dimensions: 1, coordinates: [1, 2, 9] }, { eps: 1, minPoints: 2 })).clusters, [0, 0, -1]);
  });

  it('takes a batch above the limit of a request, and replies above 4 MiB', async () => {
    const world = await create({ durability: 'relaxed' });
    const properties = { text: 'x'.repeat(10_000) };
    await world.put(times(1800, (id) => ({ id, shape: point(1, 1), properties })));
    assert.equal((await world.intersect(point(1, 1), { details: true, limit: 500 })).length, 500);
    const ids = Uint32Array.from({ length: 150_000 }, (_, i) => 149_999 - i);
    const report = await world.write({ move: { ids, xy: Float64Array.from({ length: 300_000 }, (_, i) => ids[i >> 1] % 97) } });
    assert.equal(report.unknown.length, 150_000 - 1800);
    let count = 0;
    for await (const { id, shape } of world.scan()) count += shape.point.x === id % 97;
    assert.equal(count, 1800);
    const unread = world.scan();
    await unread.next();
    assert.equal(await world.count(rect(0, 0, 100, 100)), 1800);
    await unread.return();
    await assert.rejects(world.put({ id: 1, shape: path(new Float64Array(2_200_000)) }), /limits\.request-bytes/);
    await assert.rejects(world.put(times(300, (id) => ({ id, shape: circle(1, 1, id === 299 ? -1 : 1), properties }))),
      ({ message }) => Number(/put\[(\d+)]/.exec(message)[1]) + Number(/at item (\d+)/.exec(message)[1]) === 299);
    await world.delete();
  });
});
