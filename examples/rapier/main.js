import { circles } from './circles.js';
import { match } from './match.js';
import { Node } from './node.js';
import { solids } from './solids.js';

/** @type {Record<string, (node: Node) => Promise<void>>} */
const COMPARISONS = { circles, solids, match };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(COMPARISONS);
if (!names.every((name) => Object.hasOwn(COMPARISONS, name))) {
  console.error(`Give any of ${Object.keys(COMPARISONS).join(', ')}.`);
  process.exit(2);
}
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

// A node for each, so that none inherits the heap or the compiled code of another.
for (const name of names) {
  const node = await Node.start();
  await COMPARISONS[name](node);
  node.stop();
}
