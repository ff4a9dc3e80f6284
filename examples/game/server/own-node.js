import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Starts a node on a free port, which ends with this process, and gives its address once it is ready. */
export async function startNode() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = /** @type {net.AddressInfo} */ (probe.address());
  await once(probe.close(), 'close');
  const data = fs.mkdtempSync(path.join(os.tmpdir(), 'quadrat-game-'));
  const node = spawn(path.join(import.meta.dirname, '../../../quadrat'), ['serve', '--port', `${port}`, '--data', data, '--set', 'warm-up=0s'],
    { stdio: ['ignore', 'ignore', 'inherit'] });
  node.on('exit', (code, signal) => {
    console.error(`The game's node has stopped (${signal ?? `exit code ${code}`}), and so does the game.`);
    process.exit(code ?? 1);
  });
  process.on('exit', () => {
    node.kill('SIGKILL');
    fs.rmSync(data, { recursive: true, force: true, maxRetries: 5 });
  });
  while (!(await fetch(`http://127.0.0.1:${port}/readyz`).then(({ ok }) => ok, () => false))) await sleep(100);
  return `127.0.0.1:${port}`;
}
