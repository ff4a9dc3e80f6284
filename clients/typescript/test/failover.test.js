import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { it } from 'node:test';
import { circle, connect, point, rect } from 'quadrat';
import { atExit, freePort, startNode, temporaryFolder, until } from './nodes.js';
import { BUILDS, connectInOrder, keys, next, pairs, times } from './support.js';

const POSTGRES = '/usr/lib/postgresql';

async function startPostgres() {
  const [folder, port] = [temporaryFolder(), await freePort()];
  const run = (tool, ...args) => {
    const command = [path.join(POSTGRES, fs.readdirSync(POSTGRES).sort().at(-1), 'bin', tool), '-D', path.join(folder, 'data'), ...args];
    const [first, ...rest] = process.getuid() === 0 ? ['runuser', '-u', 'postgres', '--', ...command] : command;
    execFileSync(first, rest, { stdio: 'ignore', cwd: folder });
  };
  fs.chmodSync(folder, 0o777);
  run('initdb', '-U', 'quadrat', '-A', 'trust', '--no-sync');
  run('pg_ctl', '-w', '-o', `-p ${port} -h 127.0.0.1 -k ${folder} -F`, 'start');
  atExit(() => run('pg_ctl', '-m', 'immediate', 'stop'));
  return `jdbc:postgresql://127.0.0.1:${port}/postgres?user=quadrat`;
}

/** Two addresses, and a way to kill the node at the first and go on at the second. Without PostgreSQL, that is a restart. */
async function startPair(test) {
  if (!fs.existsSync(POSTGRES)) {
    test.diagnostic('PostgreSQL is not installed, so one node restarts in place of a failover');
    const [data, port] = [temporaryFolder(), await freePort()];
    const first = await startNode({ data });
    return { addresses: [first.address, `127.0.0.1:${port}`], kill: () => first.kill().then(() => startNode({ data, port })) };
  }
  const [database, ports] = [await startPostgres(), [await freePort(), await freePort()]];
  const nodes = await Promise.all(ports.map((port) => startNode({ database, 'cluster-port': port, join: `127.0.0.1:${ports[0]}` })));
  const client = connect(nodes[1].address);
  await until(async () => (await client.status()).nodes.filter(({ state }) => state === 'up').length === 2);
  client.close();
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

it('lives through the kill of its node: no call fails, and the watch and the loop give only what changed', async (test) => {
  const { addresses, kill } = await startPair(test);
  const checks = await Promise.all(Object.entries(BUILDS).map(([name, build]) => {
    const client = connectInOrder(build.connect, addresses);
    test.after(() => client.close());
    return load(client, name);
  }));
  await kill();
  await Promise.all(checks.map((check) => check()));
});
