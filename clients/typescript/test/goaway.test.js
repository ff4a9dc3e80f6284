// Streams on a connection that the node has retired.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, it, mock } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, point } from 'quadrat';
import { startNode, until } from './nodes.js';
import { startRelay } from './relay.js';
import { BUILDS, keys, next, times } from './support.js';

/** The client counts silence in ticks, and drops a connection at the sixth. */
const TICKS_TO_DROP = 6;

// The tests make the ticks. With mock.timers, clearing the interval of an earlier test would stop one of the present test.
const intervals = new Set();
mock.method(globalThis, 'setInterval', (run) => {
  const interval = { run, unref: () => interval };
  intervals.add(interval);
  return interval;
});
mock.method(globalThis, 'clearInterval', (interval) => intervals.delete(interval));

const node = await startNode({ 'connection-age': '1s' });
const direct = connect(node.address);
after(() => direct.close());

async function createWorld(megabytes) {
  const world = await direct.createWorld({ name: randomUUID(), bounds: [0, 0, 9, 9] });
  const put = times(100 * megabytes, (id) => ({ id, shape: point(1, 1), properties: { padding: 'x'.repeat(10_000) } }));
  if (put.length) await world.put(put);
  return { name: world.name, size: put.length };
}

/** The first is more than a client takes in unread, so that a scan of it stays open on the node. */
const [large, small] = [await createWorld(16), await createWorld(3)];

/** A client behind a relay of its own. */
async function open(test, build = BUILDS.gRPC) {
  const { address, links } = await startRelay(test, node.address);
  const client = build.connect(address);
  test.after(() => client.close());
  return {
    client,
    links,
    /** Waits until the node has retired all connections so far, which shows in a call that needs a new one. */
    async retired() {
      for (const { length } = links; links.length === length; await sleep(20)) await client.status();
    },
  };
}

/** Each tick waits for an answer from the node, so that a slow machine is not taken for silence. */
async function tick(count) {
  for (let i = 0; i < count; i++) {
    intervals.forEach(({ run }) => run());
    await Promise.all([fetch(`http://${node.address}/readyz`).then((reply) => reply.text()), sleep(40)]);
  }
}

async function begunScan(client, { name }) {
  const scan = client.world(name).scan();
  await scan.next();
  return scan;
}

async function countWithFirst(scan) {
  let count = 1;
  while (!(await scan.next()).done) count++;
  return count;
}

for (const [name, build] of Object.entries(BUILDS)) {
  it(`keeps a slow scan, a quiet watch and an idle stepper over ${name}`, async (test) => {
    const { client, retired } = await open(test, build);
    const world = client.world((await createWorld(0)).name);
    const [watch, loop] = [world.watch(point(5, 5)), world.stepper()];
    const [scan] = await Promise.all([begunScan(client, large), watch.next(), loop.step()]);
    await retired();
    await tick(3 * TICKS_TO_DROP);
    assert.equal(await countWithFirst(scan), large.size);
    assert.equal((await loop.step({ put: [{ key: 'late', shape: point(5, 5) }] })).repeated, false);
    assert.deepEqual(keys((await next(watch)).entered), ['late']);
  });
}

for (const [name, build] of Object.entries(BUILDS)) {
  it(`follows a feed past a connection that freezes over ${name}`, async (test) => {
    const { client, links } = await open(test, build);
    const world = direct.world((await createWorld(0)).name);
    await world.put({ key: 'depot', shape: point(5, 5), layers: 1 });
    await world.createFeed({ name: 'visits', zoneLayers: 1, visitorLayers: 2 });
    const events = client.world(world.name).feed('visits', { follow: true })[Symbol.asyncIterator]();
    const visit = async (key) => (await Promise.all([next(events), world.put({ key, shape: point(5, 5), layers: 2 })]))[0].visitor;
    assert.deepEqual([await visit('first'), await visit('second')], ['first', 'second']);
    links.forEach((link) => link.freeze());
    // A page has no ticks, and waits for 15 s.
    const { setTimeout: later } = globalThis;
    test.mock.method(globalThis, 'setTimeout', (run, delay, ...rest) => later(run, delay === 15_000 ? 500 : delay, ...rest));
    assert.equal((await Promise.all([visit('late'), tick(TICKS_TO_DROP)]))[0], 'late');
  });
}

it('keeps the unread end of a scan that the node has finished', async (test) => {
  const { client, links, retired } = await open(test);
  const scan = await begunScan(client, small);
  await retired();
  await tick(2 * TICKS_TO_DROP);
  assert.equal(await countWithFirst(scan), small.size);
  await until(() => links[0].far.closed);
});

it('drops a connection that freezes, even though new ones work', async (test) => {
  const { client, links, retired } = await open(test);
  const world = client.world((await createWorld(0)).name);
  const watch = world.watch(point(5, 5));
  const [scan] = await Promise.all([begunScan(client, large), watch.next()]);
  await retired();
  await tick(TICKS_TO_DROP);
  links[0].freeze();
  await world.put({ key: 'late', shape: point(5, 5) });
  await tick(TICKS_TO_DROP);
  await assert.rejects(countWithFirst(scan), { code: 'UNAVAILABLE', message: /does not answer pings/ });
  assert.deepEqual(keys((await next(watch)).entered), ['late']);
});

it('lets go of a frozen connection when it is closed', async (test) => {
  const { client, links, retired } = await open(test);
  await begunScan(client, large);
  await retired();
  const [{ near, freeze }] = links;
  freeze();
  client.close();
  await until(() => near.readableEnded);
  await tick(1);
  // A socket that is only half closed would take these for ever, and keep its program alive.
  await until(() => near.closed || void near.write('anyone there?'));
  assert.match(near.errored.code, /EPIPE|ECONNRESET/);
});
