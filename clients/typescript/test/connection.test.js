import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { it } from 'node:test';
import { connect, point } from 'quadrat';
import { freePort, listen, startNode, temporaryFolder } from './nodes.js';
import { ADDRESS, BUILDS, onBothBuilds } from './support.js';

onBothBuilds(({ create, connect }) => {
  it('refuses bad settings at once', () => {
    assert.throws(() => connect('localhost'), /is not HOST:PORT/);
    assert.throws(() => connect([]), /at least one/);
    assert.throws(() => connect(ADDRESS, { token: 'read from a file\n' }), /white space/);
    assert.throws(() => connect(ADDRESS, { timeOut: 5 }), /timeOut is not one of the options/);
  });

  it('passes over an address where nothing listens, and names it if there is no other', async () => {
    const [{ name }, dead] = [await create(), `127.0.0.1:${await freePort()}`];
    const [two, one] = [connect([dead, `http://${ADDRESS}`], { timeout: Infinity }), connect(dead, { timeout: 300 })];
    assert.equal(await two.world(name).count(point(1, 1)), 0);
    await assert.rejects(one.status(), ({ message }) => message.includes(dead));
    [two, one].forEach((client) => client.close());
  });

  it('gives up on a node that says nothing, and then uses the next', async (test) => {
    const silent = net.createServer((socket) => socket.unref().on('error', () => {})).unref();
    const [{ name }, port] = [await create(), await listen(silent)];
    const client = connect([`127.0.0.1:${port}`, ADDRESS], { timeout: 700 });
    test.after(() => client.close());
    await assert.rejects(client.world(name).count(point(1, 1), { signal: AbortSignal.timeout(20) }), { name: 'TimeoutError' });
    await assert.rejects(client.world(name).put({ id: 1, shape: point(1, 1) }), { code: 'DEADLINE_EXCEEDED' });
    assert.equal(await client.world(name).count(point(1, 1)), 0);
  });
});

it('keeps a write that was cut off from landing on a later one', async (test) => {
  const proxy = http.createServer().unref();
  const client = BUILDS['gRPC-Web'].connect([`127.0.0.1:${await listen(proxy)}`, ADDRESS]);
  const direct = connect(ADDRESS);
  test.after(() => [client, direct].forEach((each) => each.close()));
  await direct.createWorld({ name: 'ordered', bounds: [0, 0, 9, 9] });
  const world = client.world('ordered');
  const first = world.put({ key: 'a', shape: point(1, 1) });
  const [request] = await once(proxy, 'request');
  const body = await buffer(request);
  request.socket.destroy();
  await Promise.all([first, world.move('a', [2, 2])]);
  const late = await fetch(`http://${ADDRESS}${request.url}`, { method: 'POST', headers: { 'content-type': request.headers['content-type'] }, body });
  assert.match(await late.text(), /grpc-status:10\b/);
  assert.equal((await world.get('a')).shape.point.x, 2);
});

it('speaks TLS, and sends its token', async (test) => {
  const folder = temporaryFolder();
  const [cert, key, tokens] = ['cert', 'key', 'tokens'].map((name) => path.join(folder, name));
  execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-subj', '/CN=localhost',
    '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1', '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const [writer, reader] = ['w'.repeat(16), 'r'.repeat(16)];
  fs.writeFileSync(tokens, `${writer} write\n${reader} read\n`);
  const { address } = await startNode({ 'tls-cert': cert, 'tls-key': key, tokens });
  const open = (options) => {
    const client = connect(address, { tls: { ca: fs.readFileSync(cert) }, ...options });
    test.after(() => client.close());
    return client;
  };
  await open({ token: writer }).createWorld({ name: 'safe', bounds: [0, 0, 9, 9] });
  await assert.rejects(open({ token: reader }).world('safe').put({ id: 1, shape: point(1, 1) }), { code: 'PERMISSION_DENIED' });
  await assert.rejects(open({}).world('safe').watch(point(1, 1)).next(), { code: 'UNAUTHENTICATED' });
  await assert.rejects(open({ token: writer, tls: true, timeout: 500 }).status(), /self.signed certificate/);
  const script = `import { connect, point } from 'quadrat/browser';
    console.log(await connect('https://${address}', { token: '${reader}' }).world('safe').count(point(1, 1)))`;
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: cert };
  assert.equal(execFileSync(process.execPath, ['--input-type=module', '-e', script], { env, encoding: 'utf8' }).trim(), '0');
});
