// What the tests share: the game as a process, tabs of Chromium, and a proxy.
import assert from 'node:assert/strict';
import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import tls from 'node:tls';
import { chromium } from 'playwright-core';
import { atExit, listen, temporaryFolder, until } from '../../clients/typescript/test/nodes.js';

export const launchBrowser = () => chromium.launch({ executablePath: execSync('command -v chromium', { encoding: 'utf8' }).trim() });

export function run(command, ...args) {
  const child = spawn(command, args, { cwd: import.meta.dirname, stdio: ['ignore', 'pipe', 'pipe'] });
  atExit(() => child.kill());
  const server = { pid: child.pid, output: '', exit: once(child, 'close').then(([code]) => (server.code = code)), stop: () => (child.kill(), server.exit) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (server.output += chunk));
  return server;
}

/** Waits until the game has said where it and its node are. */
export async function started(server) {
  await until(() => server.output.includes('viewer') || 'code' in server);
  assert.match(server.output, /viewer/);
  const [site, node] = server.output.match(/http:\S+/g);
  return Object.assign(server, { site, node });
}

export const shows = (tab, id, text) => tab.locator(`#${id}`, { hasText: text }).waitFor({ state: 'attached', timeout: 90_000 });

/** Opens a tab that closes with the test, which an error on its page fails. */
export async function openTab(test, browser, site, prepare) {
  const tab = await browser.newPage({ ignoreHTTPSErrors: true });
  const errors = [];
  tab.on('pageerror', (error) => errors.push(error));
  test.after(async () => {
    await tab.close();
    assert.deepEqual(errors, []);
  });
  await prepare?.(tab);
  await tab.goto(site);
  await shows(tab, 'name', 'Player');
  return tab;
}

/** Clicks so far from the tab's own player. */
export async function shoot(tab, x, y) {
  const canvas = tab.locator('canvas');
  const { width, height } = await canvas.boundingBox();
  await canvas.click({ position: { x: width * (0.5 + x / 780), y: height * (0.5 + y / 780) } });
}

/** Passes connections on to a port of this machine, while it `isUp`. With `secure` it ends TLS. */
export async function startProxy(test, to, { secure = false } = {}) {
  const sockets = new Set();
  const pass = (near) => {
    if (!proxy.isUp) return near.destroy();
    const far = net.connect(new URL(to).port, '127.0.0.1');
    for (const [from, onto] of [[near, far], [far, near]]) sockets.add(from.setNoDelay().on('error', () => onto.destroy())) && from.pipe(onto);
  };
  const server = secure ? tls.createServer(selfSigned(), pass) : net.createServer(pass);
  const proxy = {
    address: `127.0.0.1:${await listen(server)}`,
    isUp: true,
    cut() {
      proxy.isUp = false;
      sockets.forEach((socket) => socket.destroy());
    },
  };
  test.after(() => server.close() && proxy.cut());
  return proxy;
}

function selfSigned() {
  const folder = temporaryFolder();
  const [cert, key] = ['cert', 'key'].map((name) => path.join(folder, name));
  execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-subj', '/CN=localhost', '-keyout', key, '-out', cert], { stdio: 'ignore' });
  return { cert: fs.readFileSync(cert), key: fs.readFileSync(key) };
}
