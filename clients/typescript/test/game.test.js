import assert from 'node:assert/strict';
import { it } from 'node:test';
import { circle, compound, point, rect } from 'quadrat';
import { keys, onBothBuilds, times } from './support.js';

const rounded = (numbers) => numbers.map((number) => Math.round(10 * number) / 10 + 0);

onBothBuilds(({ create, QuadratError }) => {
  it('walks in a step, and names the ground as it was put', async () => {
    const world = await create();
    const loop = world.stepper();
    const put = [{ key: 'floor', shape: rect(0, 0, 50, 10) }, { id: 0, shape: rect(50, 0, 100, 10) }, ...['a', 'b', 1, 2].map((ref) => (
      { [typeof ref === 'string' ? 'key' : 'id']: ref, shape: rect(0, 90, 2, 92) }))];
    const settings = { up: [0, 1] };
    const { walked, answers } = await loop.step({
      put,
      walks: [
        { keys: ['a', 'b'], from: [10, 11.01, 15, 11.01], motions: [9, -1, 0, -1], settings },
        { ids: new Uint32Array([1, 2]), from: new Float64Array([70, 12, 80, 50]), motions: new Float32Array([0, -5, 0, -5]), settings },
      ],
      queries: [{ intersect: point(80, 45) }],
    });
    assert.deepEqual(walked.map(({ to }) => rounded(to)), [[13, 11, 15, 11], [70, 11, 80, 45]]);
    assert.deepEqual(walked.map(({ ground }) => ground), [['floor', 'floor'], [0, undefined]]);
    assert.deepEqual([walked[1].grounded, walked[1].crushed, rounded(walked[1].groundNormals)], [[true, false], [false, false], [0, 1, 0, 0]]);
    assert.deepEqual(keys(answers[0].found), [2]);
    await assert.rejects(loop.step({ remove: ['a'], walks: [{ keys: ['ghost'], from: [1, 1], motions: [0, 0] }] }), { code: 'NOT_FOUND' });

    // A later read waits for a step that has only walks.
    void loop.step({ walks: [{ keys: ['a'], from: [30, 60], motions: [5, 0] }] });
    assert.deepEqual(keys(await world.intersect(point(35, 60))), ['a']);
    loop.close();
  });

  it('walks into what its filter leaves out, and makes contact with it', async () => {
    const world = await create();
    const loop = world.stepper();
    const { walked, began } = await loop.step({
      put: [{ key: 'hero', shape: circle(10, 10, 1) }, { key: 'gem', shape: circle(18, 10, 1), layers: 2 }, { key: 'wall', shape: rect(20, 0, 21, 20), mask: 0 }],
      walks: [{ keys: ['hero'], from: [10, 10], motions: [30, 0], filter: { layers: 1 } }],
      contacts: true,
    });
    assert.deepEqual([rounded(walked[0].to), began.map(({ a, b }) => [a, b].sort())], [[19, 10], [['gem', 'hero']]]);
    loop.close();
  });

  it('slides onto a one-way platform, through it, down a step, and under a low roof', async () => {
    const world = await create();
    await world.put([{ key: 'ledge', shape: rect(0, 9, 20, 10), oneWay: [0, 2] }, { id: 1, shape: rect(20, 0, 60, 9.8) }, { id: 2, shape: rect(40, 11.5, 60, 20) }]);
    assert.deepEqual((await world.get('ledge')).oneWay, { x: 0, y: 1, z: 0 });
    const slide = (x, motion, options) => world.slide(rect(x, 10.01, x + 2, 12.01), motion, { up: [0, 1], ...options });
    const [landed, dropped, snapped] = await Promise.all([slide(5, [0, -1]), slide(5, [0, -1], { dropThrough: true }), slide(17, [5, 0], { snap: 0.3 })]);
    assert.deepEqual([landed.ground, rounded([landed.groundNormal.y]), landed.crushed], ['ledge', [1], false]);
    assert.deepEqual([dropped.ground, ...rounded([dropped.motion.y, snapped.motion.y]), snapped.ground], [undefined, -1, -0.2, 1]);
    assert.equal((await slide(50, [0, 0])).crushed, true);
  });

  it('names the part that a shot hits, and keeps all 64 bits of a group', async () => {
    const world = await create();
    const group = 2n ** 64n - 1n;
    await world.put([{ key: 'own', shape: circle(5, 50, 1), group }, { key: 'foe', shape: compound([circle(20, 47, 1), circle(20, 50, 1)]), group: 2 }]);
    assert.equal((await world.get('own')).group, group);
    const hits = await world.cast(point(0, 50), [50, 0], { filter: { excludeGroups: [group] } });
    assert.deepEqual(hits.map(({ key, part, group }) => [key, part, group]), [['foe', 1, 2]]);
  });

  it('finds only what is in sight', async () => {
    const world = await create();
    const spots = Object.entries({ hidden: [56, 50], ahead: [60, 58], behind: [43, 50] }).map(([key, at]) => ({ key, shape: point(...at) }));
    await world.put([...spots, { key: 'wall', shape: rect(54, 49, 55, 51), layers: 1 << 31 }]);
    const [filter, blockers] = [{ layers: 1 }, 1 << 31];
    assert.deepEqual(keys(await world.intersect(circle(50, 50, 20), { filter, sight: { blockers, facing: [1, 0], halfAngle: 1 } })), ['ahead']);
    assert.deepEqual(keys(await world.nearest([50, 50], { filter, sight: { blockers } })), ['behind']);
  });

  it('goes on after a query that has no answer', async () => {
    const world = await create({ history: 5 });
    const loop = world.stepper();
    const queries = [{ intersect: point(1, 1), at: 2 }, { intersectCollider: 'ghost' }, { intersect: point(1, 1) }];
    const { answers } = await loop.step({ time: 50, put: [{ key: 'a', shape: point(1, 1) }], queries, keepGoing: true });
    assert.deepEqual(answers.map(({ error, found }) => error?.code ?? keys(found)), ['OUT_OF_RANGE', 'NOT_FOUND', ['a']]);
    assert.ok(answers[1].error instanceof QuadratError && answers[1].error.message.includes('ghost'));
    loop.close();
  });

  it('lets the first of many claims win, and fails a bad patch alone', async () => {
    const world = await create();
    void world.put(['gem', 'coin'].map((key) => ({ key, shape: circle(5, 5, 1), properties: { owner: '', shine: 1 } })));
    const claim = (ref, owner) => world.patch(ref, { expect: { owner: '' }, set: { owner }, unset: ['shine'], layers: 4, shape: circle(0, 0, 2) });
    const bad = world.patch('other', { shape: circle(0, 0, -1) }).catch((error) => error.message);
    assert.deepEqual(await Promise.all([claim('gem', 'a'), claim('gem', 'b'), claim('coin', 'b'), claim('ghost', 'b'), claim('gem', 'a')]), [true, false, true, false, true]);
    assert.match(await bad, /^changes\.patch\[0]\.shape\.circle\.radius/);
    const { properties, layers, shape } = await world.get('gem');
    assert.deepEqual([properties, layers, shape.circle.x, shape.circle.radius], [{ owner: 'a' }, 4, 5, 2]);
  });

  it('keeps the patches of a batch that goes in pieces', async () => {
    const world = await create({ durability: 'relaxed' });
    const text = 'x'.repeat(10_000);
    const report = await world.write({
      put: times(300, (i) => ({ key: `k${i}`, shape: point(1, 1), properties: { free: i % 299 > 0 } })),
      patch: times(300, (i) => ({ collider: `k${i}`, expect: { free: true }, set: { text }, layers: 2 })),
    });
    assert.deepEqual([report.unknown, report.unmatched], [[], ['k0', 'k299']]);
    assert.equal(await world.count(point(1, 1), { filter: { layers: 2 } }), 298);
  });
});
