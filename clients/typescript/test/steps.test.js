// Steppers that share a stream.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, it } from 'node:test';
import { circle, connect, point } from 'quadrat';
import { until } from './nodes.js';
import { startStepProxy } from './step-proxy.js';
import { ADDRESS, pairs, times } from './support.js';

const direct = connect(ADDRESS);
after(() => direct.close());

/** Steppers on new worlds, each with one contact. */
function steppers(client, count) {
  return Promise.all(times(count, async () => {
    const world = await direct.createWorld({ name: randomUUID(), bounds: [0, 0, 100, 100] });
    await world.put([{ key: 'a', shape: circle(5, 5, 1) }, { key: 'b', shape: circle(6, 5, 1) }]);
    return client.world(world.name).stepper();
  }));
}

async function behindProxy(test, options) {
  const proxy = await startStepProxy(test, ADDRESS, options);
  const client = connect(proxy.address);
  test.after(() => client.close());
  return { proxy, client };
}

const padded = (kilobytes) => ({ remove: times(kilobytes, () => 'x'.repeat(997)), contacts: true });
const summary = ({ began, repeated }) => [pairs(began).join(), repeated];
const stepAll = async (loops, step = { contacts: true }) => (await Promise.all(loops.map((loop) => loop.step(step)))).map(summary);

it('sends the steps of one turn in one message, fails a bad one alone, and ends the stream with its last stepper', async (test) => {
  const { proxy, client } = await behindProxy(test);
  const loops = await steppers(client, 3);
  const lost = assert.rejects(client.world('missing').stepper().step(), { code: 'NOT_FOUND', message: /missing/ });
  assert.deepEqual(await stepAll(loops), times(3, () => ['a+b', false]));
  await lost;
  assert.deepEqual(await stepAll(loops), times(3, () => ['', false]));
  assert.deepEqual(proxy.messages.map(({ steps }) => steps).filter(Boolean), [4, 3]);
  assert.equal(proxy.messages.reduce((sum, { closes }) => sum + closes, 0), 1);
  loops.forEach((loop) => loop.close());
  await until(() => proxy.closed === 1);
  assert.equal(proxy.opened, 1);
});

it('does not take the late reply to an abandoned step for the next', async (test) => {
  const { proxy, client } = await behindProxy(test);
  const loops = await steppers(client, 2);
  await stepAll(loops);
  const control = new AbortController();
  proxy.holdUntilNextStep();
  const abandoned = loops[0].step({ signal: control.signal });
  await until(() => proxy.messages.length === 2);
  control.abort();
  await assert.rejects(abandoned, { name: 'AbortError' });
  const { answers, began } = await loops[0].step({ queries: [{ intersect: point(5, 5) }], contacts: true });
  assert.deepEqual([answers.length, began, proxy.opened], [1, [], 1]);
});

it('splits a large batch, and fails a step that is too large alone', async () => {
  const [huge, ...loops] = await steppers(direct, 20);
  const refused = assert.rejects(huge.step(padded(17_000)), { code: 'RESOURCE_EXHAUSTED' });
  assert.deepEqual(await stepAll(loops, padded(950)), times(19, () => ['a+b', false]));
  await refused;
  for (const kilobytes of [2000, 0]) assert.deepEqual(summary(await loops[0].step(padded(kilobytes))), ['', false]);
  loops.forEach((loop) => loop.close());
});

for (const [why, status, repeated] of [['lacks StepMany', 12, false], ['refuses a whole message', 8, true]]) {
  it(`falls back on Step if the node ${why}`, async (test) => {
    const { proxy, client } = await behindProxy(test, { status });
    const loops = await steppers(client, 2);
    assert.deepEqual(await stepAll(loops), times(2, () => ['a+b', repeated]));
    assert.deepEqual(await stepAll([...loops, ...(await steppers(client, 1))]), [['', false], ['', false], ['a+b', false]]);
    assert.equal(proxy.opened, 1);
  });
}

it('sends steps that were cut off again, and gives only what changed', async (test) => {
  const { proxy, client } = await behindProxy(test);
  const loops = await steppers(client, 2);
  await stepAll(loops);
  proxy.holdUntilNextStep();
  const steps = stepAll(loops);
  await until(() => proxy.messages.length === 2);
  proxy.cut();
  assert.deepEqual(await steps, times(2, () => ['', true]));
});
