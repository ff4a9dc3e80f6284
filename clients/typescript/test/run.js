// Runs the test files that are named, or all. Those that share a node go one at a time, as some read its metrics.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { atExit, freePort, startNode } from './nodes.js';

const WITH_OWN_NODES = ['failover.test.js', 'goaway.test.js', 'tls.test.js'];
const names = process.argv.slice(2);
const files = names.length ? names.map((name) => `${name}.test.js`) : fs.readdirSync(import.meta.dirname).filter((file) => file.endsWith('.test.js'));

async function run(some, prepare) {
  if (some.length === 0) return;
  const env = { ...process.env, ...(await prepare?.()) };
  const tests = spawn(process.execPath, ['--test', '--test-concurrency=1', '--test-timeout=120000', '--test-reporter=spec', ...some],
    { cwd: import.meta.dirname, stdio: ['ignore', 'pipe', 'inherit'], env });
  atExit(() => tests.kill());
  const [report, [code]] = await Promise.all([text(tests.stdout), once(tests, 'exit')]);
  console.log(report);
  if (code !== 0) process.exitCode = 1;
}

await Promise.all([
  run(files.filter((file) => WITH_OWN_NODES.includes(file))),
  run(files.filter((file) => !WITH_OWN_NODES.includes(file)), async () => {
    const port = await freePort();
    const { address } = await startNode({ cors: `http://127.0.0.1:${port}`, set: 'warm-up=0s,limits.hits=300000' });
    return { NODE_ADDRESS: address, PAGE_PORT: `${port}` };
  }),
]);
