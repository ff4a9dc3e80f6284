// The manual's guides, run as they are written.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { it } from 'node:test';
import { promisify } from 'node:util';
import { LAUNCHER } from './nodes.js';
import { ADDRESS } from './support.js';

const ROOT = path.dirname(LAUNCHER);
const run = promisify(execFile);

function blocks(page, language) {
  const text = fs.readFileSync(path.join(ROOT, 'docs', page), 'utf8').replaceAll('127.0.0.1:7420', ADDRESS);
  return [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].filter((block) => block[1] === language).map((block) => block[2]);
}

async function assertPrintsWhatItSays(page, code) {
  const { stdout } = await run(process.execPath, ['--input-type=module', '--eval', code], { cwd: import.meta.dirname, timeout: 60_000 });
  assert.notEqual(stdout, '');
  assert.equal(stdout, blocks(page, 'text').join(''));
}

for (const page of ['../README.md', 'game-loop.md', 'matches.md']) {
  it(`plays what ${page} says`, () => assertPrintsWhatItSays(page, blocks(page, 'js').join('')));
}

it('makes the map of clustering.md', async () => {
  const page = 'clustering.md';
  await run('bash', ['-ec', blocks(page, 'sh').join('')], { cwd: ROOT, env: { ...process.env, QUADRAT_SERVER: ADDRESS } });
  const [forMapLibre, ...program] = blocks(page, 'js');

  // In place of MapLibre, this fetches what it would.
  const sources = {};
  const layers = [];
  new Function('map', forMapLibre)({ addSource: (name, source) => (sources[name] = source), addLayer: (layer) => layers.push(layer) });
  const [{ source, 'source-layer': layer }] = layers;
  const tileJson = await (await fetch(sources[source].url)).json();
  assert.ok(tileJson.vector_layers.some(({ id }) => id === layer));
  const tile = Buffer.from(await (await fetch(tileJson.tiles[0].replace(/\{[zxy]\}/g, '0'))).arrayBuffer());
  assert.ok(tile.includes(layer) && tile.includes('point_count'));

  await assertPrintsWhatItSays(page, program.join(''));
});
