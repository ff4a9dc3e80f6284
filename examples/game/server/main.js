import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { connect } from 'quadrat';
import { startNode } from './own-node.js';
import { Room } from './room.js';
import { createSite } from './site.js';

/** @type {Room | undefined} */
let room;
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop(0));

/** @param {number} code */
async function stop(code) {
  await room?.close();
  process.exit(code);
}

async function start() {
  const { values: options } = parseArgs({ options: { port: { type: 'string', default: '7430' }, node: { type: 'string' }, timeout: { type: 'string', default: '30' } } });
  if (!(Number(options.timeout) > 0)) throw new Error(`--timeout is ${options.timeout}, and must be a number of seconds above 0`);
  const addresses = options.node?.split(',') ?? [await startNode()];
  const opened = (room = new Room(connect(addresses, { timeout: 1000 * Number(options.timeout) })));
  await opened.open();
  const site = createSite(opened).listen(Number(options.port), '127.0.0.1');
  await once(site, 'listening');
  console.log(`Open http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (site.address()).port}/ in two windows.`);
  console.log(`The viewer at ${addresses[0].includes('://') ? '' : 'http://'}${addresses[0]}/ shows the whole world, ${opened.name}.`);
  return opened;
}

const started = await start().catch((error) => {
  console.error(`The game cannot start: ${error.message}`);
  return stop(1);
});
await started?.play();
