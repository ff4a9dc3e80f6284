import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { connect } from 'quadrat';
import { Game } from './game.js';
import { startNode } from './own-node.js';
import { createSite } from './site.js';

const TICK = 1000 / 30;

const { values: options } = parseArgs({ options: { port: { type: 'string', default: '7430' }, node: { type: 'string' } } });
const address = options.node ?? (await startNode());
let playing = false;
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => (playing && options.node ? (playing = false) : process.exit()));

// Calls are retried until the node answers. One of our own may have to be built first.
const quadrat = connect(address, options.node ? {} : { timeout: 600_000 });
const name = `game-${randomUUID().slice(0, 8)}`;
const level = await Game.createLevel(quadrat, `${name}-level`);
// A copy outlives its level. A server that opens more rooms would keep the level.
const game = await Game.create(quadrat, name, level.name).finally(() => level.delete());
try {
  const site = createSite(game).listen(Number(options.port), '127.0.0.1');
  await once(site, 'listening');
  console.log(`Open http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (site.address()).port}/ in two windows.`);
  console.log(`The viewer at http://${address}/ shows the whole world, ${name}.`);
  playing = true;
  for (const start = performance.now(); playing; await sleep(TICK - (performance.now() % TICK))) await game.tick(performance.now() - start);
} finally {
  await quadrat.world(name).delete();
}
process.exit();
