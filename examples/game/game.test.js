import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { after, before, it } from 'node:test';
import { chromium } from 'playwright-core';

let server, site, node;

before(async () => {
  server = spawn('./play', ['--port', '0'], { cwd: import.meta.dirname, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  for await (const chunk of server.stdout.iterator({ destroyOnReturn: false })) if ((output += chunk).includes('viewer')) break;
  assert.match(output, /viewer/, 'the game did not start');
  [site, node] = output.match(/http:\S+/g);
});

after(() => server.kill() && once(server, 'exit'));

it('is played in two tabs', async (test) => {
  const browser = await chromium.launch({ executablePath: execSync('command -v chromium', { encoding: 'utf8' }).trim() });
  test.after(() => browser.close());
  const errors = [];
  const shows = (tab, id, text) => tab.locator(`#${id}`, { hasText: text }).waitFor();
  const join = async (position) => {
    const tab = await browser.newPage();
    tab.on('pageerror', (error) => errors.push(error));
    await tab.goto(site);
    await shows(tab, 'position', position);
    return tab;
  };
  const [one, two] = [await join('120, 120'), await join('360, 120')];
  await shows(one, 'others', 'Player 2');
  await shows(two, 'others', 'Player 1');
  const canvas = one.locator('canvas');
  await one.waitForFunction((element) => element.getContext('2d').getImageData(390 + 240, 390, 1, 1).data.join() === '247,101,122,255', await canvas.elementHandle());

  // The one who is hit starts again far away, and out of sight.
  const { width, height } = await canvas.boundingBox();
  await canvas.click({ position: { x: 0.8 * width, y: height / 2 } });
  await shows(two, 'scores', 'Player 1: 3');
  await shows(two, 'position', '1480, 1080');
  await shows(one, 'others', 'nobody');

  await one.keyboard.down('KeyS');
  await shows(two, 'scores', 'Player 1: 4');

  // Down and left meets the left wall, slides along it, and stops in the corner.
  await one.keyboard.down('KeyA');
  await shows(one, 'position', /^56, \d{3}$/);
  await shows(one, 'position', '56, 1144');

  await one.close();
  await shows(two, 'scores', /^Player 2: 0$/);
  assert.deepEqual(errors, []);
});

it('judges a shot by what the shooter saw, but only so far back', async (test) => {
  // The client is built only once the game has started.
  const [{ connect }, { Game }] = await Promise.all([import('quadrat'), import('./server/game.js')]);
  const quadrat = connect(node);
  test.after(() => quadrat.close());
  const scoreAfter = async (now, seen) => {
    const game = await Game.create(quadrat, `rewind-${now}-${seen}`);
    const [shooter, target] = [await game.join(() => {}), await game.join(() => {})];
    await game.tick(100);
    game.hear(target, { type: 'walk', x: 0, y: 1 });
    for (let time = 200; time <= now; time += 100) await game.tick(time);
    game.hear(shooter, { type: 'shoot', angle: 0, seen });
    await game.tick(now + 1);
    return shooter.score;
  };
  assert.deepEqual([await scoreAfter(400, 100), await scoreAfter(400, 400), await scoreAfter(900, 100)], [3, 0, 0]);
});
