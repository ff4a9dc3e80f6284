import assert from 'node:assert/strict';
import { it } from 'node:test';
import { circle, point, rect } from 'quadrat';
import { until } from './nodes.js';
import { ADDRESS, keys, metric, next, onBothBuilds, times } from './support.js';

const news = (update) => Object.entries(update).flatMap(([what, colliders]) => keys(colliders).map((key) => `${key} ${what}`)).sort();

onBothBuilds(({ create, connect }) => {
  it('gives what is inside, then what enters, moves and exits', async () => {
    const world = await create();
    await world.put([{ key: 'a', shape: point(1, 1) }, { id: 2, shape: point(50, 50) }]);
    const script = [() => world.move(2, [2, 2]), () => world.move('a', [3, 3]), () => world.remove('a')];
    const seen = [];
    const watch = world.watch(rect(0, 0, 10, 10));
    for await (const update of watch) {
      seen.push(...news(update));
      if (script.length === 0) break;
      await script.shift()();
    }
    assert.deepEqual(seen, ['a entered', '2 entered', 'a moved', 'a exited']);
    assert.deepEqual([...watch.inside.keys()], [2]);
    await until(async () => (await metric('quadrat_watches')) === 0);
  });

  it('begins after the writes before it, and gives a large shape whole before its moves', async () => {
    const world = await create();
    await world.put({ key: 'old', shape: point(1, 1) });
    const writes = [world.clear(), world.put({ key: 'new', shape: point(1, 1) })];
    const [watch, witness] = times(2, () => world.watch(rect(0, 0, 100, 100)));
    assert.deepEqual(news(await next(watch)), ['new entered']);
    await Promise.all([...writes, witness.next()]);
    const xy = times(300, (i) => [50 + Math.cos(i / 48), 50 + Math.sin(i / 48)]).flat();
    for (const change of [() => world.put({ key: 'ring', shape: { polygon: { xy } } }), () => world.move('ring', [9, 9])]) {
      await change();
      await witness.next();
    }
    assert.equal((await next(watch)).entered[0].shape.polygon.xy.length, 600);
    assert.equal((await next(watch)).moved[0].placement.center.x, 9);
    [watch, witness].forEach((each) => each.close());
  });

  it('follows a collider, takes new settings, and reports crossings', async () => {
    const world = await create();
    const watch = world.watch(circle(0, 0, 5), { follow: 'hero', filter: { excludeKeys: ['hero'] } });
    assert.deepEqual(news(await next(watch)), []);
    await world.put([{ key: 'hero', shape: point(50, 50) }, { key: 'tree', shape: point(52, 50) }, { key: 'rock', shape: point(1, 50) }]);
    assert.deepEqual(news(await next(watch)), ['tree entered']);
    watch.replace(rect(0, 0, 5, 100), { geofence: true });
    while (!watch.inside.has('rock')) await watch.next();
    assert.deepEqual([...watch.inside.keys()], ['rock']);
    const gate = world.watch(rect(20, 0, 21, 100), { crossings: true });
    await gate.next();
    await world.move('tree', [10, 50]);
    assert.deepEqual(news(await next(gate)), ['tree crossed']);
    [watch, gate].forEach((each) => each.close());
  });

  it('puts many watches on one stream, and ends only a bad one', async () => {
    const world = await create();
    await world.put(times(50, (id) => ({ id, shape: point(id, 0) })));
    const watches = times(50, (i) => world.watch(circle(i, 0, i === 13 ? -1 : 0.1)));
    const firsts = await Promise.allSettled(watches.map(next));
    assert.deepEqual(firsts.map(({ value, reason }) => reason?.code ?? news(value)[0]), times(50, (i) => (i === 13 ? 'INVALID_ARGUMENT' : `${i} entered`)));
    await until(async () => (await metric('quadrat_streams_open')) === 1);
    watches[20].replace(circle(0, 0, -1));
    await assert.rejects(watches[20].next(), /region\.circle\.radius/);
    await world.remove(5);
    assert.deepEqual(news(await next(watches[5])), ['5 exited']);
    await world.delete();
    await assert.rejects(watches[0].next(), { code: 'NOT_FOUND' });
  });

  it('merges what a slow reader has missed', async () => {
    const world = await create();
    const [slow, quick] = times(2, () => world.watch(rect(0, 0, 10, 10)));
    await Promise.all([slow.next(), quick.next()]);
    for (const write of [() => world.put({ key: 'a', shape: point(1, 1) }), () => world.put({ key: 'b', shape: point(1, 1) }), () => world.remove('a'), () => world.move('b', [2, 2])]) {
      await Promise.all([write(), quick.next()]);
    }
    assert.deepEqual(news(await next(slow)), ['b entered']);
    [slow, quick].forEach((each) => each.close());
  });

  it('gives a large first update whole', async () => {
    const world = await create({ durability: 'relaxed' });
    await world.put(times(600, (id) => ({ id, shape: point(1, 1), properties: { text: 'x'.repeat(10_000) } })));
    const watch = world.watch(point(1, 1));
    assert.equal((await next(watch)).entered.length, 600);
    watch.close();
  });

  it('ends with its signal, or quietly with its client', async () => {
    const client = connect(ADDRESS);
    const world = client.world((await create()).name);
    const control = new AbortController();
    const watches = [world.watch(point(1, 1), { signal: control.signal }), world.watch(point(1, 1))];
    await Promise.all(watches.map(next));
    const [aborted, closed] = watches.map((watch) => watch.next());
    control.abort();
    await assert.rejects(aborted, { name: 'AbortError' });
    client.close();
    assert.equal((await closed).done, true);
    await assert.rejects(world.count(point(1, 1)), { code: 'CANCELLED' });
  });
});
