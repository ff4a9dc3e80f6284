import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { after, before, it } from 'node:test';
import { WebSocket } from 'ws';
import { HAS_POSTGRES, membersOf, startCluster } from '../../clients/typescript/test/cluster.js';
import { listen, until } from '../../clients/typescript/test/nodes.js';
import { createSite } from './server/site.js';
import { launchBrowser, openTab, run, shoot, shows, startProxy, started } from './support.js';

const STACK_TRACE = /^\s+at /m;
let server, browser, level;

before(async () => {
  server = await started(run('./play', '--port', '0'));
  browser = await launchBrowser();
});

after(() => Promise.all([server?.stop(), browser?.close()]));

/** Another game, on nodes that are running. */
function serve(test, nodes, ...options) {
  const other = run(process.execPath, 'server/main.js', '--port', '0', '--node', nodes, ...options);
  test.after(other.stop);
  return other;
}

/** Opens a tab, whose line to the server can be held up one way, and can lose strides the other. */
async function join(test, site, position) {
  const line = { held: undefined, loses: () => false, lost: 0, tick: undefined, shot: undefined, hit: undefined };
  const tab = await openTab(test, browser, site, (tab) => tab.routeWebSocket(/./, (page) => {
    const server = page.connectToServer();
    page.onMessage((text) => {
      const wish = JSON.parse(text);
      if (line.loses(wish)) line.lost = wish.number;
      else server.send(text);
    });
    server.onMessage((text) => {
      const message = JSON.parse(text);
      if (message.type === 'tick') line.tick = message;
      if (message.type === 'shot') line.shot = message;
      if (message.scores?.some(({ score }) => score > 1)) line.hit ??= { behind: line.tick.at[1] - line.shot.to[1] };
      if (line.held) line.held.push(() => page.send(text));
      else page.send(text);
    });
    tab.on('close', () => server.close());
  }));
  await shows(tab, 'position', position);
  return [tab, line];
}

it('is played in two tabs', async (test) => {
  const [[one, line], [two]] = [await join(test, server.site, '120, 120'), await join(test, server.site, '360, 120')];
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
    await shoot(one, 240, 0);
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
});

/** A game without pages, in which some players have joined and a tick is 100 ms. */
async function match(test, count = 2) {
  // The client is built only once the game has started.
  const [{ connect }, { Game }] = await Promise.all([import('quadrat'), import('./server/game.js')]);
  const quadrat = connect(server.node);
  test.after(() => quadrat.close());
  level ??= (await Game.createLevel(quadrat, 'level')).name;
  const game = await Game.create(quadrat, randomUUID(), level);
  const players = Array.from({ length: count }, () => game.join(() => {}));
  let time = 0;
  const tick = (...wishes) => {
    wishes.forEach((wish, i) => game.hear(players[i], wish));
    return game.tick((time += 100));
  };
  await tick();
  return { game, players, tick };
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

it('scores no late shot at a life that has ended, and scores one at the next', async (test) => {
  const { game, players: [first, victim], tick } = await match(test);
  const second = game.join(() => {});
  await tick();
  second.at = [360, 300];
  await tick();
  await tick({ type: 'shoot', angle: 0, seen: 300 });
  await tick();
  const start = victim.at;
  game.hear(second, { type: 'shoot', angle: -Math.PI / 2, seen: 300 });
  await tick();
  await tick();
  assert.deepEqual([first.score, second.score, victim.at], [3, 0, start]);
  second.at = [start[0] + 100, start[1]];
  await tick();
  game.hear(second, { type: 'shoot', angle: Math.PI, seen: 800 });
  await tick();
  assert.equal(second.score, 3);
});

it('has those wait for whom there is no place', async (test) => {
  const { game, players, tick } = await match(test);
  while (players.length < 55) players.push(game.join(() => {}));
  const places = () => players.filter(({ placedAt }) => placedAt < Infinity).map(({ at }) => at.join());
  await tick();
  assert.deepEqual([places().length, new Set(places()).size], [54, 54]);
  game.leave(players.shift());
  await tick();
  await tick();
  assert.deepEqual([places().length, players.at(-1).at], [54, [120, 120]]);
});

it('gives two who join at once a place each, and the score to one of two who shoot at once', async (test) => {
  const { game, tick } = await match(test, 0);
  const site = createSite({ game });
  test.after(() => site.close());
  const url = `http://127.0.0.1:${await listen(site)}/`;
  // With five between them, both have the same turn among the six starts.
  const one = await openTab(test, browser, url);
  for (let i = 0; i < 5; i++) game.join(() => {});
  const seven = await openTab(test, browser, url);
  for (let i = 0; i < 5; i++) await tick();
  await shows(one, 'position', '120, 120');
  await shows(seven, 'position', '120, 160');

  const hear = test.mock.method(game, 'hear');
  await shoot(one, 240, 0);
  await until(() => hear.mock.callCount() === 1);
  await shoot(seven, 240, -40);
  await until(() => hear.mock.callCount() === 2);
  await tick();
  // A later change of the list shows that no further score is on its way.
  game.join(() => {});
  await shows(seven, 'scores', 'Player 8');
  assert.deepEqual((await seven.locator('#scores li').allTextContents()).filter((line) => !line.endsWith(': 0')), ['Player 1: 3']);
});

/* global PointerEvent, requestAnimationFrame */
/** Runs in the page. It shoots at the head that it has drawn, whenever that walks through the middle of its way. */
function hunt(canvas) {
  let last;
  requestAnimationFrame(function aim() {
    const { data } = canvas.getContext('2d').getImageData(390 + 240, 390, 1, 200);
    const rows = Array.from({ length: 200 }, (_, y) => y).filter((y) => data.slice(4 * y, 4 * y + 4).join() === '247,101,122,255');
    const y = (rows.at(-1) ?? NaN) - 8;
    const { left, top, width } = canvas.getBoundingClientRect();
    if (y > 50 && y < 110 && y > last) {
      canvas.dispatchEvent(new PointerEvent('pointerdown', { clientX: left + (width * (390 + 240)) / 780, clientY: top + (width * (390 + y)) / 780 }));
    }
    last = y;
    requestAnimationFrame(aim);
  });
}

it('hits a walking player where the shooter sees it, which it has already left', async (test) => {
  const { site } = await started(serve(test, server.node));
  const [[one], [two, line]] = [await join(test, site, '120, 120'), await join(test, site, '360, 120')];
  await one.locator('canvas').evaluate(hunt);
  // A busy machine may delay a shot beyond the history, so the target walks until it is hit.
  const isHit = () => line.hit !== undefined;
  while (!isHit()) {
    for (const [key, isThere] of [['KeyS', (y) => y > 330], ['KeyW', (y) => y < 120]]) {
      await two.keyboard.down(key);
      await until(() => isHit() || isThere(line.tick.at[1]));
      await two.keyboard.up(key);
    }
  }
  await shows(one, 'scores', /Player 1: [23]/);
  assert.ok(line.hit.behind > 16, `the shot landed ${line.hit.behind} behind the target`);
});

/** Two tabs join, and one shoots the other. */
async function duel(test, site, tabs) {
  tabs ??= [await openTab(test, browser, site), await openTab(test, browser, site)];
  for (const tab of tabs) await shows(tab, 'others', 'Player');
  const [one, two] = (await tabs[0].textContent('#name')) === 'Player 1' ? tabs : tabs.toReversed();
  await shows(one, 'position', '120, 120');
  // The first shot may be at a time before the other was there.
  await until(() => shoot(one, 240, 0).then(async () => (await two.textContent('#scores')).includes('Player 1: 3')));
  await shows(two, 'position', '1480, 1080');
  return tabs;
}

it('is played behind a proxy that ends TLS, and only from its own page', async (test) => {
  const { site } = await started(serve(test, server.node));
  const { address } = await startProxy(test, site, { secure: true });
  await duel(test, `https://${address}/`);
  const open = (origin, headers) => {
    const socket = new WebSocket(site.replace('http', 'ws'), { origin, headers });
    return once(socket, 'open').then(() => (socket.close(), true), () => false);
  };
  const forwarded = { 'x-forwarded-host': 'game.example' };
  assert.deepEqual([await open('https://game.example', forwarded), await open('https://other.example', forwarded), await open('https://other.example')], [true, false, false]);
});

it('says in plain words that its node stays down, and begins anew when it is back', async (test) => {
  const proxy = await startProxy(test, server.node);
  const other = await started(serve(test, proxy.address, '--timeout', '4'));
  const tab = await openTab(test, browser, other.site);
  await shows(tab, 'position', '120, 120');
  proxy.cut();
  const late = serve(test, proxy.address, '--timeout', '0.2');
  await shows(tab, 'notice', 'Waiting for the game.');
  await shows(tab, 'notice', 'The game has lost its node. Trying again.');
  assert.equal(await late.exit, 1);
  assert.match(late.output, /^The game cannot start: .*\n$/);
  proxy.isUp = true;
  await shows(tab, 'name', 'Player');
  await shows(tab, 'notice', /^$/);
  await tab.keyboard.down('KeyA');
  await shows(tab, 'position', '56, 120');
  assert.match(other.output, /The game is lost: [^]*A new game has begun/);
  assert.doesNotMatch(other.output, STACK_TRACE);
});

// The tests above need that node.
it('says so when its own node dies', async (test) => {
  const tab = await openTab(test, browser, server.site);
  process.kill(Number(execFileSync('pgrep', ['-P', `${server.pid}`])), 'SIGKILL');
  await shows(tab, 'notice', 'The server does not answer.');
  assert.equal(await server.exit, 1);
  assert.match(server.output, /The game's node has stopped \(SIGKILL\)/);
  assert.doesNotMatch(server.output, STACK_TRACE);
});

it('is played on three nodes, and again after the one with the room is killed', { skip: !HAS_POSTGRES && 'PostgreSQL is not installed' }, async (test) => {
  const nodes = await startCluster(3);
  const other = await started(serve(test, nodes.map(({ address }) => address).join()));
  const tabs = await duel(test, other.site);
  const { clientAddress } = (await membersOf(nodes[0].address)).find(({ colliderCount }) => colliderCount > 0);
  await nodes.find(({ address }) => address === clientAddress).kill();
  for (const tab of tabs) await shows(tab, 'scores', /^(Player \d: 0){2}$/);
  await duel(test, other.site, tabs);
  assert.doesNotMatch(other.output, STACK_TRACE);
});
