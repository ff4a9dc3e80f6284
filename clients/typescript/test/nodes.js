// Real nodes on loopback, for the tests and the benchmark.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const LAUNCHER = process.env.LAUNCHER ?? path.join(import.meta.dirname, '../../../quadrat');
/** @type {Set<number>} */
const given = new Set();
/** @type {(() => void)[]} */
const cleanUps = [];
process.on('exit', () => cleanUps.reverse().forEach((cleanUp) => cleanUp()));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

/** @param {() => void} cleanUp */
export const atExit = (cleanUp) => cleanUps.push(cleanUp);

export function temporaryFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'quadrat-client-'));
  atExit(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** @param {net.Server} server */
export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return /** @type {net.AddressInfo} */ (server.address()).port;
}

/** A free port below the range from which the system serves port 0 and outgoing connections, so that it stays free. */
export async function freePort() {
  for (;;) {
    const [server, port] = [net.createServer(), randomInt(12_000, 30_000)];
    if (given.has(port)) continue;
    given.add(port);
    if (!(await once(server.listen(port, '127.0.0.1'), 'listening').catch(() => false))) continue;
    await once(server.close(), 'close');
    return port;
  }
}

/** @param {() => unknown} condition */
export async function until(condition) {
  while (!(await condition())) await sleep(20);
}

/**
 * Starts a node, and waits until it is ready. It ends with this process.
 * @param {Record<string, string | number>} [options] those of `quadrat serve`
 * @param {string} [javaOptions] by default, those that start soonest
 */
export async function startNode(options = {}, javaOptions = '-XX:TieredStopAtLevel=1') {
  const folder = temporaryFolder();
  const all = { port: await freePort(), ...(options.database ? {} : { data: folder }), set: 'warm-up=0s', ...options };
  const log = fs.openSync(path.join(folder, 'log'), 'a');
  const child = spawn(LAUNCHER, ['serve', ...Object.entries(all).map(([name, value]) => `--${name}=${value}`)],
    { stdio: ['ignore', log, log], env: { ...process.env, JAVA_OPTS: javaOptions } });
  child.unref();
  atExit(() => child.kill('SIGKILL'));
  const address = `127.0.0.1:${all.port}`;
  await until(() => {
    if (child.exitCode !== null) throw new Error(`the node stopped: ${fs.readFileSync(path.join(folder, 'log'), 'utf8')}`);
    return fetch(`http://${address}/readyz`).then((reply) => reply.ok, () => false);
  });
  const kill = async () => {
    child.ref();
    if (child.kill('SIGKILL')) await once(child, 'exit');
  };
  return { address, kill };
}
