import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { it } from 'node:test';
import { chromium } from 'playwright-core';
import { ADDRESS } from './support.js';

const executablePath = spawnSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).stdout.trim();

/** Runs in the page. It opens more watches than a browser has connections. */
async function play(address) {
  const { connect, circle } = await import('/quadrat.js');
  const arena = await connect(address).createWorld({ name: 'page', bounds: [0, 0, 100, 100] });
  const watches = [];
  for (let i = 0; i < 10; i++) {
    watches.push(arena.watch(circle(10 * i, 10, 2)));
    await watches[i].next();
  }
  const puts = await Promise.allSettled([arena.put({ key: 'hero', shape: circle(10, 10, 1) }), arena.put({ key: 'bad', shape: circle(1, 1, -1) })]);
  const { entered } = (await watches[1].next()).value;
  const hits = await arena.intersect(circle(12, 10, 2));
  await arena.move('hero', [50, 50]);
  const { exited } = (await watches[1].next()).value;
  await arena.put({ key: 'depot', shape: circle(90, 90, 5), layers: 2 });
  await arena.createFeed({ name: 'visits', zoneLayers: 2, visitorLayers: 4 });
  await arena.move('van', [90, 90], { observed: 7, create: { shape: circle(0, 0, 1), layers: 4 } });
  const feed = arena.feed('visits', { reader: 'page', follow: true });
  let visit;
  for await (const { visitor, kind, zone, time } of feed) {
    await feed.commit();
    visit = [visitor, kind, zone, time, (await arena.feeds())[0].readers[0].lagEvents];
    break;
  }
  return { visit, refusal: puts[1].reason.message, keys: [entered, hits, exited].map(([{ key }]) => key), id: typeof hits[0].id };
}

it('writes, reads, watches and follows a feed from a page of another origin', { skip: !executablePath && !process.env.CI && 'chromium is not on the PATH' }, async (test) => {
  const bundle = fs.readFileSync(new URL(import.meta.resolve('quadrat/browser')));
  const site = http.createServer((request, response) => (request.url === '/quadrat.js'
    ? response.setHeader('content-type', 'text/javascript').end(bundle)
    : response.setHeader('content-type', 'text/html').end('<!doctype html>'))).unref();
  await once(site.listen(process.env.PAGE_PORT, '127.0.0.1'), 'listening');
  const browser = await chromium.launch({ executablePath });
  test.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${process.env.PAGE_PORT}/`);
  const { refusal, ...rest } = await page.evaluate(play, ADDRESS);
  assert.match(refusal, /^changes\.put\[0]\.shape\.circle\.radius: /);
  assert.deepEqual(rest, { visit: ['van', 'enter', 'depot', 7, 0], keys: ['hero', 'hero', 'hero'], id: 'bigint' });
});
