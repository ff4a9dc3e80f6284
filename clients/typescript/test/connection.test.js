import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';
import { it } from 'node:test';
import { connect, point } from 'quadrat';
import { freePort, listen } from './nodes.js';
import { startRelay } from './relay.js';
import { ADDRESS, BUILDS, connectInOrder, onBothBuilds } from './support.js';

onBothBuilds(({ create, connect }) => {
  it('refuses bad settings at once', () => {
    assert.throws(() => connect('localhost'), /is not HOST:PORT/);
    assert.throws(() => connect([]), /at least one/);
    assert.throws(() => connect(ADDRESS, { token: 'read from a file\n' }), /white space/);
    assert.throws(() => connect(ADDRESS, { timeOut: 5 }), /timeOut is not one of the options/);
  });

  it('passes over an address where nothing listens, and names it if there is no other', async () => {
    const [{ name }, dead] = [await create(), `127.0.0.1:${await freePort()}`];
    const [two, one] = [connectInOrder(connect, [dead, `http://${ADDRESS}`], { timeout: Infinity }), connect(dead, { timeout: 300 })];
    assert.equal(await two.world(name).count(point(1, 1)), 0);
    await assert.rejects(one.status(), ({ message }) => message.includes(dead));
    [two, one].forEach((client) => client.close());
  });

  it('lets a program end that has not closed it, but not while a call is open', async () => {
    const script = `import { connect } from '${connect === BUILDS.gRPC.connect ? 'quadrat' : 'quadrat/browser'}';
      const client = connect('${ADDRESS}');
      client.status().then(() => client.status()).then(({ nodes }) => console.log(nodes.length))`;
    assert.equal(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8', timeout: 30_000 }).trim(), '1');
  });

  it('keeps the cause of an earlier attempt when the last one runs out of time', async (test) => {
    const silent = net.createServer((socket) => socket.unref().on('error', () => {})).unref();
    const dead = `127.0.0.1:${await freePort()}`;
    const client = connectInOrder(connect, [dead, `127.0.0.1:${await listen(silent)}`], { timeout: 1500 });
    test.after(() => client.close());
    await assert.rejects(client.status(), ({ code, message }) => code === 'DEADLINE_EXCEEDED' && message.includes(dead));
  });

  it('gives up on a node that says nothing, and then uses the next', async (test) => {
    const silent = net.createServer((socket) => socket.unref().on('error', () => {})).unref();
    const [{ name }, port] = [await create(), await listen(silent)];
    const client = connectInOrder(connect, [`127.0.0.1:${port}`, ADDRESS], { timeout: 700 });
    test.after(() => client.close());
    await assert.rejects(client.world(name).count(point(1, 1), { signal: AbortSignal.timeout(20) }), { name: 'TimeoutError' });
    await assert.rejects(client.world(name).put({ id: 1, shape: point(1, 1) }), { code: 'DEADLINE_EXCEEDED' });
    assert.equal(await client.world(name).count(point(1, 1)), 0);
  });
});

it('starts clients with the same addresses at different ones', async (test) => {
  const { address, links } = await startRelay(test, ADDRESS);
  for (let i = 0; i < 30; i++) {
    const client = connect([address, ADDRESS]);
    await client.status();
    client.close();
  }
  assert.ok(links.length > 0 && links.length < 30);
});

it('says so if a port answers with something else', async (test) => {
  const sites = [http2, http].map((protocol) => protocol.createServer((_, response) => response.writeHead(404).end('<html>')).unref());
  for (const [i, build] of Object.values(BUILDS).entries()) {
    const client = build.connect(`127.0.0.1:${await listen(sites[i])}`);
    test.after(() => client.close());
    await assert.rejects(client.status(), /answered HTTP 404, and not as gRPC/);
  }
});

it('keeps a write that was cut off from landing on a later one', async (test) => {
  const proxy = http.createServer().unref();
  const client = connectInOrder(BUILDS['gRPC-Web'].connect, [`127.0.0.1:${await listen(proxy)}`, ADDRESS]);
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
