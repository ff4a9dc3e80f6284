import assert from 'node:assert/strict';
import { it } from 'node:test';
import { point, polygon, rect } from 'quadrat';
import { until } from './nodes.js';
import { all, metric, onBothBuilds, times } from './support.js';

const [ZONE, VAN] = [1 << 31, 2];
const create = { shape: point(0, 0), layers: VAN };
const told = (events) => events.map(({ visitor, kind }) => `${visitor} ${kind}`);
const writes = () => metric('quadrat_calls_seconds_count', 'method="Write"');

onBothBuilds(({ create: createWorld }) => {
  async function fleet(settings) {
    const world = await createWorld();
    await world.put({ key: 'depot', shape: rect(10, 0, 20, 100), layers: ZONE });
    await world.createFeed({ name: 'visits', zoneLayers: ZONE, visitorLayers: VAN, ...settings });
    return world;
  }
  const driveThrough = (world, key) => world.write({ move: { keys: [key, key], xy: [0, 5, 40, 5], observed: [100, 140], create } });

  it('gives the events of the writes before it, with keys and whole ids', async () => {
    const world = await fleet();
    const id = 2n ** 63n + 1n;
    void world.write({ move: { ids: [id, id], xy: [40, 5, 0, 5], observed: Float64Array.of(140, 100), create } });
    const events = await all(world.feed('visits'));
    assert.deepEqual(events.map(({ kind, zone, visitor, cause, time, since, place }) => [kind, zone, visitor, cause, ...[time, since, place.x].map(Math.round)]),
      [['enter', 'depot', id, 'move', 110, 110, 10], ['exit', 'depot', id, 'move', 120, 110, 20]]);
    assert.deepEqual(await all(world.feed('visits', { after: events[0].cursor })), [events[1]]);
  });

  it('commits the last event given, and not the rest of its reply', async () => {
    const world = await fleet();
    for (const key of ['a', 'b']) await driveThrough(world, key);
    const feed = world.feed('visits', { reader: 'billing' });
    for await (const event of feed) {
      assert.deepEqual(feed.cursor, event.cursor);
      await feed.commit();
      break;
    }
    const [{ feed: { name, keepSeconds }, eventCount, readers: [reader] }] = await world.feeds();
    assert.deepEqual([name, keepSeconds, eventCount, reader.name, reader.lagEvents], ['visits', 86_400, 4, 'billing', 3]);
    for (const rest of [feed, world.feed('visits', { reader: 'billing' })]) assert.deepEqual(told(await all(rest)), ['a exit', 'b enter', 'b exit']);
    await world.deleteReader('visits', 'billing');
    assert.equal((await all(world.feed('visits', { reader: 'billing' }))).length, 4);
  });

  it('follows until its signal, and can still commit', async () => {
    const world = await fleet();
    const control = new AbortController();
    const feed = world.feed('visits', { reader: 'billing', follow: true, signal: control.signal });
    const events = [];
    const loop = (async () => {
      for await (const event of feed) events.push(event);
    })();
    await until(() => feed.cursor);
    await assert.rejects(all(feed), /another loop/);
    await driveThrough(world, 'a');
    await until(() => events.length === 2);
    control.abort();
    await assert.rejects(loop, { name: 'AbortError' });
    await feed.commit();
    assert.deepEqual([told(events), (await world.feeds())[0].readers[0].lagEvents], [['a enter', 'a exit'], 0]);
  });

  it('says why it cannot go on', async () => {
    const world = await fleet();
    await driveThrough(world, 'a');
    const feed = world.feed('visits');
    await all(feed);
    await assert.rejects(feed.commit(), /needs a named reader/);
    await assert.rejects(all(world.feed('visits', { after: 'abc' })), /after: is "abc", and must be a Uint8Array/);
    await assert.rejects(all(world.feed('visits', { folow: true })), /folow: is not one of the fields/);
    await assert.rejects(world.createFeed({ name: 'visits', zoneLayers: ZONE, visitorLayers: VAN }), { code: 'ALREADY_EXISTS' });
    const follower = world.feed('visits', { follow: true, after: feed.cursor });
    await Promise.all([assert.rejects(all(follower), { code: 'NOT_FOUND' }), world.deleteFeed('visits')]);
    assert.deepEqual(await world.feeds(), []);
    await world.createFeed({ name: 'visits', zoneLayers: ZONE, visitorLayers: VAN });
    for (const old of [feed, follower]) await assert.rejects(all(old), { code: 'OUT_OF_RANGE' });
  });

  it('joins single fixes, and tells each caller whether its own was taken', async () => {
    const world = await createWorld();
    const triangle = () => ({ shape: polygon([[0, 0], [1, 0], [0, 1]]) });
    await Promise.all(times(100, (i) => world.move(`v${i}`, [5, 5], { observed: i, create: triangle() })));
    const before = await writes();
    assert.deepEqual(await Promise.all(times(101, (i) => world.move(`v${i}`, [6, 6], { observed: 50, create: triangle() }))), times(101, (i) => i < 50 || i === 100));
    assert.equal((await writes()) - before, 1);
    assert.equal((await world.get('v100')).shape.polygon.xy.length, 6);

    const mixed = [['a', { observed: 2, create }], ['a', { observed: 1 }], ['a', { observed: 3 }], ['b', { observed: 1, create: { ...create, layers: 4 } }], ['c', { observed: 1 }], ['v0', {}]];
    assert.deepEqual(await Promise.all(mixed.map(([key, options]) => world.move(key, [7, 7], options))), [true, false, true, true, false, true]);
    assert.deepEqual(await Promise.all(['a', 'b', 'c'].map(async (key) => (await world.get(key))?.layers)), [VAN, 4, undefined]);
  });

  it('leaves a put in force that a late fix follows, and fails a bad fix alone', async () => {
    const world = await createWorld();
    await world.move('a', [1, 1], { observed: 9, create });
    const [, late, bad, good] = await Promise.allSettled([world.put({ key: 'a', shape: point(2, 2) }), world.move('a', [3, 3], { observed: 8 }),
      world.move('b', [1, 1], { observed: Date.now(), create }), world.move('c', [1, 1], { observed: 1, create })]);
    assert.deepEqual([late.value, good.value, await world.count(point(2, 2))], [false, true, 1]);
    assert.match(bad.reason.message, /not milliseconds/);
  });

  it('reports the stale fixes of a write and of a step', async () => {
    const world = await createWorld();
    const move = { keys: ['a'], xy: [1, 1], observed: [5], create };
    const loop = world.stepper();
    assert.deepEqual([(await loop.step({ move })).stale, (await loop.step({ move })).stale, (await world.write({ move })).stale], [[], ['a'], ['a']]);
    loop.close();
  });

  it("keeps a collider's fixes together when it cuts a batch", async () => {
    const world = await createWorld({ durability: 'relaxed' });
    const keys = times(6000, (i) => `${i}`.padEnd(200, '.'));
    // Each one's later fix is half a batch before its earlier one.
    const move = { keys: [...keys, ...keys], xy: times(24_000, (i) => (i < 12_000 ? 9 : 1)), observed: times(12_000, (i) => (i < 6000 ? 2 : 1)), create };
    const before = await writes();
    const { stale, unknown } = await world.write({ move });
    assert.deepEqual([stale, unknown, (await writes()) - before, await world.count(point(9, 9))], [[], [], 2, 6000]);
    assert.deepEqual((await world.write({ move })).stale.sort(), keys.sort());
  });
});
