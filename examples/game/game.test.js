import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { after, before, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';

let server, site, node, level;

before(async () => {
  server = spawn('./play', ['--port', '0'], { cwd: import.meta.dirname, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  for await (const chunk of server.stdout.iterator({ destroyOnReturn: false })) if ((output += chunk).includes('viewer')) break;
  assert.match(output, /viewer/, 'the game did not start');
  [site, node] = output.match(/http:\S+/g);
});

after(() => server.kill() && once(server, 'exit'));

const shows = (tab, id, text) => tab.locator(`#${id}`, { hasText: text }).waitFor();

/** Opens a tab, whose line to the server can be held up one way, and can lose strides the other. */
async function join(browser, errors, position) {
  const tab = await browser.newPage();
  const line = { held: undefined, loses: () => false, lost: 0, tick: undefined };
  await tab.routeWebSocket(/./, (page) => {
    const server = page.connectToServer();
    page.onMessage((text) => {
      const wish = JSON.parse(text);
      if (line.loses(wish)) line.lost = wish.number;
      else server.send(text);
    });
    server.onMessage((text) => {
      const message = JSON.parse(text);
      if (message.type === 'tick') line.tick = message;
      if (line.held) line.held.push(() => page.send(text));
      else page.send(text);
    });
    tab.on('close', () => server.close());
  });
  tab.on('pageerror', (error) => errors.push(error));
  await tab.goto(site);
  await shows(tab, 'position', position);
  return [tab, line];
}

async function until(condition) {
  while (!condition()) await sleep(20);
}

it('is played in two tabs', async (test) => {
  const browser = await chromium.launch({ executablePath: execSync('command -v chromium', { encoding: 'utf8' }).trim() });
  test.after(() => browser.close());
  const errors = [];
  const [[one, line], [two]] = [await join(browser, errors, '120, 120'), await join(browser, errors, '360, 120')];
  await shows(one, 'others', 'Player 2');
  await shows(two, 'others', 'Player 1');
  const canvas = one.locator('canvas');
  await one.waitForFunction((element) => element.getContext('2d').getImageData(390 + 240, 390, 1, 1).data.join() === '247,101,122,255', await canvas.elementHandle());

  await test.test('a page that hears nothing walks up to the other player, as the server does', async () => {
    line.held = [];
    await one.keyboard.down('KeyD');
    await shows(one, 'position', '328, 120');
    await until(() => line.tick.at[0] > 327.9);
    const blockedAt = line.tick.heard;
    await until(() => line.tick.heard > blockedAt + 10);
    await one.keyboard.up('KeyD');
    assert.deepEqual(line.tick.at.map(Math.round), [328, 120]);
    line.held.splice(0).forEach((send) => send());
    line.held = undefined;
    await shows(two, 'position', '360, 120');
  });

  await test.test('a page whose strides were lost goes back to where the server has it', async () => {
    line.loses = ({ x }) => x < 0;
    await one.keyboard.down('KeyA');
    await shows(one, 'position', '56, 120');
    await one.keyboard.up('KeyA');
    await one.keyboard.down('KeyD');
    await until(() => line.lost > 0 && line.tick.heard > line.lost);
    line.loses = () => false;
    await one.keyboard.up('KeyD');
    await shows(one, 'position', '328, 120');
  });

  await test.test('one who is hit starts again far away, and out of sight', async () => {
    const { width, height } = await canvas.boundingBox();
    await canvas.click({ position: { x: 0.8 * width, y: height / 2 } });
    await shows(two, 'scores', 'Player 1: 3');
    await shows(two, 'position', '1480, 1080');
    await shows(one, 'others', 'nobody');
  });

  await test.test('down and left meets the left wall, slides along it, and stops in the corner', async () => {
    await one.keyboard.down('KeyA');
    await one.keyboard.down('KeyS');
    await shows(one, 'position', /^56, \d{3}$/);
    await shows(one, 'position', '56, 1144');
    await until(() => line.tick.at.map(Math.round).join() === '56,1144');
  });

  await one.close();
  await shows(two, 'scores', /^Player 2: 0$/);
  assert.deepEqual(errors, []);
});

/** A game without pages, in which two players have joined and a tick is 100 ms. */
async function match(test) {
  // The client is built only once the game has started.
  const [{ connect }, { Game }] = await Promise.all([import('quadrat'), import('./server/game.js')]);
  const quadrat = connect(node);
  test.after(() => quadrat.close());
  level ??= (await Game.createLevel(quadrat, 'level')).name;
  const game = await Game.create(quadrat, randomUUID(), level);
  const players = [game.join(() => {}), game.join(() => {})];
  let time = 0;
  const tick = (...wishes) => {
    wishes.forEach((wish, i) => game.hear(players[i], wish));
    return game.tick((time += 100));
  };
  await tick();
  return { players, tick };
}

const walk = (x, y, duration = 100) => ({ type: 'walk', number: 1, x, y, duration });

it('judges a shot by what the shooter saw, but only so far back', async (test) => {
  const scoreAfter = async (ticks, seen, angle = 0) => {
    const { players: [shooter], tick } = await match(test);
    for (let i = 0; i < ticks; i++) await tick(undefined, walk(0, 1));
    await tick({ type: 'shoot', angle, seen });
    return shooter.score;
  };
  assert.deepEqual([await scoreAfter(3, 100), await scoreAfter(3, 100, 0.05), await scoreAfter(3, 400), await scoreAfter(8, 100)], [3, 2, 0, 0]);
});

it('gives a gem to one of two who reach it together', async (test) => {
  const { players, tick } = await match(test);
  Object.assign(players[0], { at: [103.9, 300] });
  Object.assign(players[1], { at: [136.1, 300] });
  for (let i = 0; i < 5; i++) await tick();
  assert.deepEqual(players.map(({ score }) => score).sort(), [0, 1]);
});

it('lets a player walk over a gem, and take it', async (test) => {
  const { players: [player], tick } = await match(test);
  for (let i = 0; i < 10; i++) await tick(walk(0, 1));
  assert.deepEqual([player.at.map(Math.round), player.score], [[120, 380], 1]);
});

it('lets no page outrun the clock', async (test) => {
  const { players, tick } = await match(test);
  for (let i = 0; i < 3; i++) await tick(walk(0, 1, 5000), walk(0, 1));
  assert.deepEqual(players.map(({ at }) => Math.round(at[1])), [198, 198]);
});
