import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { pipeline } from 'node:stream';
import { it } from 'node:test';
import { connect, point } from 'quadrat';
import { listen, startNode, temporaryFolder } from './nodes.js';

it('speaks TLS, sends its token, and moves on from a connection that the node retires', async (test) => {
  const folder = temporaryFolder();
  const [cert, key, tokens] = ['cert', 'key', 'tokens'].map((name) => path.join(folder, name));
  execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-subj', '/CN=localhost',
    '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1', '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const [writer, reader] = ['w'.repeat(16), 'r'.repeat(16)];
  fs.writeFileSync(tokens, `${writer} write\n${reader} read\n`);
  const { address } = await startNode({ 'tls-cert': cert, 'tls-key': key, tokens, 'connection-age': '1s' });
  let connections = 0;
  const counter = net.createServer((socket) => {
    connections++;
    pipeline(socket, net.connect(address.split(':')[1], '127.0.0.1'), socket, () => {});
  }).unref();
  const open = (options, at = address) => {
    const client = connect(at, { tls: { ca: fs.readFileSync(cert) }, ...options });
    test.after(() => client.close());
    return client;
  };
  await open({ token: writer }).createWorld({ name: 'safe', bounds: [0, 0, 9, 9] });
  await assert.rejects(open({ token: reader }).world('safe').put({ id: 1, shape: point(1, 1) }), { code: 'PERMISSION_DENIED' });
  await assert.rejects(open({}).world('safe').watch(point(1, 1)).next(), { code: 'UNAUTHENTICATED' });
  await assert.rejects(open({ token: writer, tls: true, timeout: 4000 }).status(), /self.signed certificate/);
  const safe = open({ token: writer }, `127.0.0.1:${await listen(counter)}`).world('safe');
  const watch = safe.watch(point(5, 5));
  await watch.next();
  while (connections < 2) assert.equal(await safe.remove('absent'), false);
  await safe.put({ key: 'late', shape: point(5, 5) });
  assert.equal((await watch.next()).value.entered[0].key, 'late');
  const script = `import { connect, point } from 'quadrat/browser';
    console.log(await connect('https://${address}', { token: '${reader}' }).world('safe').count(point(1, 1)))`;
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: cert };
  assert.equal(execFileSync(process.execPath, ['--input-type=module', '-e', script], { env, encoding: 'utf8' }).trim(), '0');
});
