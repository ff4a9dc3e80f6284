import assert from 'node:assert/strict';
import { it } from 'node:test';
import { circle, point, rect } from 'quadrat';
import { HAS_POSTGRES, startCluster } from './cluster.js';
import { freePort, startNode, temporaryFolder, until } from './nodes.js';
import { BUILDS, all, connectInOrder, keys, next, pairs, times } from './support.js';

/** Two addresses, and a way to kill the node at the first and go on at the second. Without PostgreSQL, that is a restart. */
async function startPair(test) {
  if (!HAS_POSTGRES) {
    test.diagnostic('PostgreSQL is not installed, so one node restarts in place of a failover');
    const [data, port] = [temporaryFolder(), await freePort()];
    const first = await startNode({ data });
    return { addresses: [first.address, `127.0.0.1:${port}`], kill: () => first.kill().then(() => startNode({ data, port })) };
  }
  const nodes = await startCluster(2);
  return { addresses: nodes.map(({ address }) => address), kill: nodes[0].kill };
}

/** Opens a watch, a game loop and writers, and returns what checks them after the kill. */
async function load(client, name) {
  const world = await client.createWorld({ name, bounds: [0, 0, 100, 100], depth: 2 });
  const [loop, watch] = [world.stepper(), world.watch(rect(0, 50, 100, 100))];
  const put = Object.entries({ stays: 10, too: 11, leaves: 30, left: 31, walks: 50 }).map(([key, x]) => ({ key, shape: circle(x, 80, 1) }));
  assert.deepEqual(pairs((await loop.step({ put, contacts: true })).began), ['leaves+left', 'stays+too']);
  while (watch.inside.size < put.length) await watch.next();
  let running = true;
  const writers = Promise.all(times(20, async (id) => {
    for (let round = 1; running; round++) {
      await world.put({ id, shape: point(4 * id + 1, 1), properties: { round } });
      assert.deepEqual((await world.intersect(point(4 * id + 1, 1), { details: true })).map(({ properties }) => properties.round), [round]);
    }
  }));
  await until(async () => (await world.get(19))?.properties.round > 2);
  return async () => {
    const { began, ended } = await loop.step({ remove: ['leaves'], move: { keys: ['walks'], xy: [32, 80] }, contacts: true });
    assert.deepEqual([pairs(began), pairs(ended)], [['left+walks'], ['leaves+left']]);
    const seen = [];
    while (seen.length < 2) seen.push(...Object.entries(await next(watch)).flatMap(([what, all]) => keys(all).map((key) => `${key} ${what}`)));
    assert.deepEqual(seen.sort(), ['leaves exited', 'walks moved']);
    running = false;
    await writers;
  };
}

/** Stops one reader within a long backlog and has another wait at its end, and returns what checks them after the kill. */
async function readFeed(client, name) {
  const world = await client.createWorld({ name, bounds: [0, 0, 100, 100] });
  await world.put({ key: 'depot', shape: rect(10, 0, 20, 100), layers: 1 });
  await world.createFeed({ name: 'visits', zoneLayers: 1, visitorLayers: 2 });
  // Long keys make the backlog more than the sockets hold.
  const vans = times(1000, (i) => `${i}`.padEnd(250, '.'));
  const drive = (observed) => world.write({
    move: { keys: vans, xy: vans.flatMap(() => [observed % 2 ? 30 : 1, 5]), observed: vans.map(() => observed), create: { shape: point(0, 0), layers: 2 } },
  });
  for (let time = 0; time <= 20; time++) await drive(time);
  const [feed, follower] = [{ reader: 'billing' }, { follow: true, after: (await world.feeds())[0].cursor }].map((options) => world.feed('visits', options));
  const [events, news] = [feed, follower].map((each) => each[Symbol.asyncIterator]());
  const ids = [(await next(events)).id];
  await drive(21);
  const newIds = [(await next(news)).id];
  return async () => {
    await drive(22);
    const stored = (await all(world.feed('visits'))).map(({ id }) => id);
    assert.equal(new Set(stored).size, 44_000);
    // Only a stream that was opened after the kill has the last events.
    assert.deepEqual([...ids, ...(await all(events)).map(({ id }) => id)], stored);
    while (newIds.length < 4000) newIds.push((await next(news)).id);
    assert.deepEqual(newIds, stored.slice(-4000));
    await feed.commit();
    assert.equal((await world.feeds())[0].readers[0].lagEvents, 0);
  };
}

it('lives through the kill of its node: no call fails, the watch and the loop give only what changed, and a feed gives each event once', async (test) => {
  const { addresses, kill } = await startPair(test);
  const checks = await Promise.all(Object.entries(BUILDS).flatMap(([name, build]) => {
    const client = connectInOrder(build.connect, addresses);
    test.after(() => client.close());
    return [load(client, name), readFeed(client, `${name}-fleet`)];
  }));
  await kill();
  await Promise.all(checks.map((check) => check()));
});
