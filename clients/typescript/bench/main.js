// This client beside ioredis, with the redis-server on the PATH. Encoding and decoding count on both sides.
// It runs the benchmarks that are named, or both, and fails if one misses its target.
import { execFileSync, spawn } from 'node:child_process';
import { Redis } from 'ioredis';
import { connect } from 'quadrat';
import { atExit, freePort, startNode } from '../test/nodes.js';
import { fleetTick } from './fleet-tick.js';
import { singleQueries } from './single-queries.js';

const BENCHMARKS = new Map([['single', { run: singleQueries, target: 3 }], ['fleet', { run: fleetTick, target: 5 }]]);
const chosen = (process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()]).map((name) => {
  const benchmark = BENCHMARKS.get(name);
  if (!benchmark) throw new Error(`${name} is not one of the benchmarks: ${[...BENCHMARKS.keys()].join(', ')}`);
  return { name, ...benchmark };
});

console.log(execFileSync('redis-server', ['--version'], { encoding: 'utf8' }).replace(/ sha=.*/s, ''), 'and Node', process.version);
const port = await freePort();
const peer = spawn('redis-server', ['--port', `${port}`, '--bind', '127.0.0.1', '--save', ''], { stdio: 'ignore' });
atExit(() => peer.kill());
const quadrat = connect((await startNode({ set: 'warm-up=5s' }, process.env.JAVA_OPTS ?? '')).address);
const redis = new Redis({ host: '127.0.0.1', port, enableAutoPipelining: true });

let missed = false;
for (const { name, run, target } of chosen) {
  const { ratio, figures } = await run(quadrat, redis);
  console.log(`${name}: ${ratio.toFixed(1)} times as fast (${figures}); the target is ${target}`);
  missed ||= ratio < target;
}
process.exit(missed ? 1 : 0);
