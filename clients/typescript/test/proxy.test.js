// Answers that come from a proxy, and not from a node.
import assert from 'node:assert/strict';
import http from 'node:http';
import http2 from 'node:http2';
import { describe, it } from 'node:test';
import { point } from 'quadrat';
import { listen } from './nodes.js';
import { ADDRESS, BUILDS, connectInOrder, times } from './support.js';

const FINAL = { 200: 'UNKNOWN', 400: 'INTERNAL', 401: 'UNAUTHENTICATED', 403: 'PERMISSION_DENIED', 404: 'UNIMPLEMENTED', 418: 'UNKNOWN', 500: 'UNKNOWN' };
const RETRIED = [429, 502, 503, 504];

const page = (status, headers) => (response) => response.writeHead(status, { 'content-type': 'text/html', ...headers }).end('<html>');

for (const [name, build] of Object.entries(BUILDS)) {
  const isWeb = name === 'gRPC-Web';
  const type = isWeb ? 'application/grpc-web+proto' : 'application/grpc';

  /** A client of a proxy that gives every request one answer. */
  async function behind(test, answer, others = []) {
    const requests = [];
    const proxy = (isWeb ? http : http2).createServer((request, response) => {
      requests.push(request.resume().url);
      answer(response);
    });
    const client = connectInOrder(build.connect, [`127.0.0.1:${await listen(proxy)}`, ...others]);
    test.after(() => {
      client.close();
      proxy.close();
    });
    return { client, requests };
  }

  describe(`behind a proxy, over ${name}`, () => {
    it('gives the code that an HTTP status stands for, and names the status', async (test) => {
      for (const [status, code] of Object.entries(FINAL)) {
        const { client, requests } = await behind(test, page(Number(status)));
        await assert.rejects(client.status(), { name: 'QuadratError', code, message: new RegExp(`answered HTTP ${status}, and not as gRPC`) });
        assert.equal(requests.length, 1);
      }
    });

    it('retries while the proxy is busy or has no node', (test) => Promise.all(RETRIED.map(async (status) => {
      const { client, requests } = await behind(test, page(status), [ADDRESS]);
      assert.equal((await client.status()).nodes.length, 1);
      assert.equal(requests.length, 1);
    })));

    it('names the status of the last attempt once the time is up', async (test) => {
      let now = 0;
      test.mock.method(performance, 'now', () => now);
      const { client } = await behind(test, (response) => {
        now += 10_000;
        page(429)(response);
      });
      await assert.rejects(client.status(), { code: 'UNAVAILABLE', message: /HTTP 429/ });
    });

    it('goes by the HTTP status if only the content type is that of gRPC', async (test) => {
      const { client } = await behind(test, page(403, { 'content-type': type }));
      await assert.rejects(client.status(), { code: 'PERMISSION_DENIED', message: /HTTP 403/ });
      await assert.rejects(client.world('any').watch(point(1, 1)).next(), { code: 'PERMISSION_DENIED', message: /HTTP 403/ });
    });

    it('prefers grpc-status, in the headers or in the trailers', async (test) => {
      const status = { 'grpc-status': '8', 'grpc-message': 'over%20quota' };
      const inTrailers = (response) => {
        const text = Object.entries(status).map(([key, value]) => `${key}:${value}\r\n`).join('');
        response.writeHead(429, { 'content-type': type }).addTrailers(status);
        response.end(isWeb ? Buffer.concat([Buffer.of(0x80, 0, 0, 0, text.length), Buffer.from(text)]) : '<html>');
      };
      for (const answer of [page(429, status), page(429, { ...status, 'content-type': type }), inTrailers]) {
        const { client } = await behind(test, answer);
        await assert.rejects(client.status(), { code: 'RESOURCE_EXHAUSTED', message: 'over quota' });
      }
    });

    it('sends no fixes to a node that is too old to know them', async (test) => {
      const { client, requests } = await behind(test, (response) => response.writeHead(200, { 'content-type': type, 'grpc-status': '12' }).end());
      const world = client.world('fleet');
      const move = { keys: ['van'], xy: [1, 1] };
      const calls = [world.move('van', [1, 1], { observed: 1 }), world.write({ move: { ...move, observed: [1] } }),
        world.stepper().step({ move: { ...move, create: { shape: point(0, 0) } } })];
      await Promise.all(calls.map((call) => assert.rejects(call, { code: 'FAILED_PRECONDITION', message: /upgrade every node/ })));
      assert.deepEqual([...new Set(requests)], ['/quadrat.v1.FeedService/ListFeeds']);
    });

    it('does not search a batch for the call that caused a 404', async (test) => {
      const { client, requests } = await behind(test, page(404));
      await Promise.all(times(20, () => assert.rejects(client.world('any').count(point(1, 1)), { code: 'UNIMPLEMENTED' })));
      assert.equal(requests.length, 1);
    });

    it('does not take a world that exists for its own after a 429', async (test) => {
      const settings = { name: `taken-${name}`, bounds: [0, 0, 9, 9] };
      const create = async () => (await behind(test, page(429), [ADDRESS])).client.createWorld(settings);
      await create();
      await assert.rejects(create(), { code: 'ALREADY_EXISTS' });
    });

    if (isWeb) {
      it("keeps the code and the message of a node's JSON", async (test) => {
        const refusal = { code: 'NOT_FOUND', message: 'no such path' };
        const { client } = await behind(test, (response) => response.writeHead(404, { 'content-type': 'application/json' }).end(JSON.stringify(refusal)));
        await assert.rejects(client.status(), refusal);
      });
    }
  });
}
