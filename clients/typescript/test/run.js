// Starts one node, and runs the tests against it one file at a time, as some read its metrics.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { freePort, startNode } from './nodes.js';

const pagePort = await freePort();
const node = await startNode({ cors: `http://127.0.0.1:${pagePort}`, set: 'warm-up=0s,limits.hits=300000' });
const files = process.argv.length > 2 ? process.argv.slice(2) : ['api', 'batching', 'watch', 'connection', 'browser', 'failover'];
const tests = spawn(process.execPath, ['--test', '--test-concurrency=1', '--test-timeout=60000', '--test-reporter=spec', ...files.map((name) => `${name}.test.js`)],
  { cwd: import.meta.dirname, stdio: 'inherit', env: { ...process.env, NODE_ADDRESS: node.address, PAGE_PORT: `${pagePort}` } });
process.exitCode = (await once(tests, 'exit'))[0] ?? 1;
