import assert from 'node:assert/strict';
import { it } from 'node:test';
import { circle, point, rect } from 'quadrat';
import { keys, metric, onBothBuilds, times } from './support.js';

const calls = () => Promise.all(['Write', 'Query', 'Get'].map((method) => metric('quadrat_calls_seconds_count', `method="${method}"`)));

onBothBuilds(({ quadrat, create }) => {
  it('sends the calls of one moment as one batch of each kind, from any handle', async () => {
    const { name } = await create();
    const before = await calls();
    const writes = times(500, (i) => [quadrat.world(name).put({ key: `k${i}`, shape: point(0, 0) }), quadrat.world(name).move(`k${i}`, [i / 10, 1])]);
    const reads = times(500, (i) => Promise.all([quadrat.world(name).intersect(point(i / 10, 1)), quadrat.world(name).get(`k${i}`)]));
    assert.deepEqual((await Promise.all(reads)).map(([hits, got]) => keys([...hits, got])), times(500, (i) => [`k${i}`, `k${i}`]));
    await Promise.all(writes.flat());
    assert.deepEqual((await calls()).map((count, i) => count - before[i]), [1, 1, 1]);
  });

  it('refuses a key that UTF-8 cannot hold, and no other caller notices', async () => {
    const world = await create();
    await world.put({ key: 'a', shape: point(1, 1) });
    const [bad, good] = await Promise.allSettled([world.get('bob😀'.slice(0, 4)), world.get('a')]);
    assert.match(bad.reason.message, /surrogate/);
    assert.equal(good.value.key, 'a');
    await assert.rejects(world.intersect('ghost'), /no collider with the key "ghost"/);
  });

  it('leaves the same history as calls that are made in turn', async () => {
    const world = await create({ history: 5 });
    await world.put({ key: 'a', shape: point(10, 10) }, { time: 0 });
    await Promise.all([world.move('a', [10, 90], { time: 1 }), world.move('a', [90, 10], { time: 1 })]);
    assert.deepEqual(keys(await world.intersect(circle(50, 10, 1), { at: 0.5 })), ['a']);
  });

  it('answers calls that nobody awaited as if they had been made one by one', async () => {
    const world = await create({ durability: 'relaxed' });
    await world.put({ key: 'twice', shape: point(0, 0) });
    const alias = (await world.get('twice')).id;
    const model = new Map([['twice', 0]]);
    let seed = 1;
    const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
    const [actual, expected] = [[], []];
    for (let i = 0; i < 400; i++) {
      const name = ['a', 'b', 1, 2, 'twice'][random(5)];
      const [ref, x, choice] = [name === 'twice' && random(2) ? alias : name, random(100), random(13)];
      if (choice < 4) {
        actual.push(world.put({ [typeof name === 'string' ? 'key' : 'id']: name, shape: point(x, 0) }));
        expected.push(void model.set(name, x));
      } else if (choice < 9) {
        actual.push(world.move(ref, [x, 0], random(2) ? { rotation: 1 } : {}));
        expected.push(model.has(name) && Boolean(model.set(name, x)));
      } else if (choice < 11) {
        actual.push(world.remove(ref));
        expected.push(model.delete(name));
      } else {
        actual.push(world.get(ref).then((collider) => collider?.shape.point.x), world.count(rect(0, 0, x, 0)));
        expected.push(model.get(name), [...model.values()].filter((each) => each <= x).length);
      }
    }
    assert.deepEqual(await Promise.all(actual), expected);
  });

  it('fails only the caller of a bad item, with the message of the node', async () => {
    const world = await create();
    const outcomes = await Promise.allSettled([
      ...times(20, (id) => world.put({ id, shape: circle(5, 5, id === 7 ? -1 : 1) })),
      world.move(1, [NaN, 0]),
      world.count(point(5, 5)),
      world.intersect('ghost'),
      world.count(point(5, 5), { at: 3 }),
      world.get(''),
      world.get(2).then(({ id }) => id),
    ]);
    assert.deepEqual(outcomes.flatMap(({ status }, i) => (status === 'rejected' ? i : [])), [7, 20, 22, 23, 24]);
    assert.match(outcomes[7].reason.message, /^changes\.put\[0]\.shape\.circle\.radius: /);
    assert.match(outcomes[22].reason.message, /there is no collider .*"ghost"/);
    assert.deepEqual([outcomes[21].value, outcomes[22].reason.code, outcomes[25].value], [19, 'NOT_FOUND', 2]);
  });

  it('does not ask a missing world once for each caller', async () => {
    const before = await calls();
    const outcomes = await Promise.allSettled(times(100, () => quadrat.world('absent').count(point(1, 1))));
    assert.ok(outcomes.every(({ reason }) => reason.code === 'NOT_FOUND'));
    assert.equal((await calls())[1] - before[1], 1);
  });

  it('answers queries whose hits pass the limit of a reply only together', async () => {
    const world = await create({ durability: 'relaxed' });
    await world.put(times(2000, (id) => ({ id, shape: point(1, 1) })));
    const answers = await Promise.all(times(200, () => world.intersect(point(1, 1))));
    assert.ok(answers.every((hits) => hits.length === 2000));
  });

  it('sends what an object held when the call was made', async () => {
    const world = await create();
    const reused = { id: 0, shape: point(0, 1) };
    for (; reused.id < 3; reused.id++, reused.shape.point.x++) void world.put(reused);
    assert.deepEqual(keys(await world.intersect(point(2, 1))), [2]);
  });

  it('drops a call that is given up before it is sent', async () => {
    const world = await create();
    const control = new AbortController();
    const puts = times(20, (id) => world.put({ id, shape: point(1, 1) }, id ? { signal: control.signal } : {}));
    control.abort(new Error('changed my mind'));
    assert.deepEqual((await Promise.allSettled(puts)).map(({ reason }) => reason), times(20, (id) => (id ? control.signal.reason : undefined)));
    await assert.rejects(world.count(point(1, 1), { signal: control.signal }), /changed my mind/);
    assert.equal(await world.count(point(1, 1)), 1);
  });
});
