// The lists of worlds and nodes, and the choice of view.
import { eventList } from './events.js';
import { geographicView } from './geographic.js';
import { showLoading } from './legend.js';
import { checkPulse, token } from './link.js';
import { identityOf, memoryOf } from './memory.js';
import { doubtNodes, listNodes } from './nodes.js';
import { call, count, element, part } from './page.js';
import { planarView } from './planar.js';
import { forgetOutage, showProblem } from './problems.js';
import { solidView } from './solid.js';

const MOST_COUNTED = 30;
/** @type {import('./page.js').World[] | undefined} */
let worlds;
/** @type {Map<string, string>} */
let sizes = new Map();
/** @type {{identity: string, view: import('./page.js').View} | undefined} */
let shown;

/** Repeats work for as long as it is wanted. @type {(source: string, work: () => Promise<void>, pause: () => number, wanted: () => boolean) => Promise<void>} */
async function repeat(source, work, pause, wanted) {
  while (wanted()) {
    if (!document.hidden) {
      await work().then(() => wanted() && showProblem(source), (error) => {
        if (!wanted()) return;
        showProblem(source, error);
        if (source === 'view' || !shown) showLoading(false);
      });
    }
    await new Promise((resolve) => setTimeout(resolve, pause()));
  }
}

/** @type {(world: import('./page.js').World, memory: import('./memory.js').Memory, events: import('./events.js').EventList) => import('./page.js').View} */
function viewOf(world, memory, events) {
  if (world.space === 'SPACE_GEOGRAPHIC') return geographicView(world, memory, events);
  return world.dimensions === 3 && document.createElement('canvas').getContext('webgl2') ? solidView(world, memory) : planarView(world, memory);
}

/** @type {(name: string) => Error | undefined} */
function absence(name) {
  if (!token()) return name ? new Error(`There is no world named "${name}".`) : undefined;
  return new Error(`This token can read no world${name ? ` named "${name}"` : ' here'}. You can enter another on the left.`);
}

/** @type {() => void} */
function showChosen() {
  if (!worlds) return;
  if (!location.hash && worlds.length) history.replaceState(null, '', `#${worlds[0].name}`);
  const world = worlds.find(({ name }) => `#${name}` === location.hash);
  for (const link of part('worlds').children) link.classList.toggle('chosen', Boolean(world) && link.dataset.world === world.name);
  showProblem('world', world ? undefined : absence(location.hash.slice(1)));
  if (world && identityOf(world) === shown?.identity) return;
  shown?.view.close();
  shown = undefined;
  for (const id of ['stage', 'tools', 'summary', 'details', 'legend', 'events']) part(id).replaceChildren();
  for (const source of ['view', 'click', 'feed']) showProblem(source);
  part('events').hidden = true;
  showLoading(Boolean(world));
  if (!world) return;
  part('worlds').querySelector('.chosen')?.scrollIntoView({ block: 'nearest' });
  const memory = memoryOf(world);
  const events = eventList(world, memory);
  const own = { identity: identityOf(world), view: viewOf(world, memory, events) };
  shown = own;
  repeat('view', own.view.refresh, () => own.view.pause, () => shown === own);
  repeat('feed', events.refresh, () => 500, () => shown === own);
}

/** @type {() => void} */
function showWorlds() {
  const links = worlds.map(({ name, space, dimensions }) => {
    const about = [space === 'SPACE_GEOGRAPHIC' ? 'globe' : dimensions > 2 ? `${dimensions}-D` : 'plane', sizes.get(name)];
    const link = element('a', { href: `#${name}` }, name, element('small', {}, about.filter(Boolean).join(' · ')));
    link.dataset.world = name;
    return link;
  });
  const fresh = links.length ? links : [element('small', {}, token() ? 'None for this token' : 'None yet. Try: quadrat load WORLD FILE')];
  if (fresh.map((link) => link.textContent).join('') !== part('worlds').textContent) part('worlds').replaceChildren(...fresh);
  showChosen();
}

/** @type {() => Promise<void>} */
async function list() {
  worlds = (await call('WorldService/ListWorlds', {})).worlds ?? [];
  showWorlds();
  const counted = new Map();
  // Counting wakes a world, so a long list goes without. They take turns, as a browser has only six connections.
  for (const { name } of worlds.length <= MOST_COUNTED ? worlds : []) {
    counted.set(name, await call('WorldService/GetWorld', { name }).then(({ colliderCount }) => count(colliderCount, 'collider'), () => ''));
  }
  sizes = counted;
  showWorlds();
}

part('login').hidden = !token();
if (token()) part('login').querySelector('input').placeholder = 'Another token';
part('login').onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem('token', event.target.querySelector('input').value.trim());
  location.reload();
};
addEventListener('hashchange', showChosen);
repeat('list', list, () => 2000, () => true);
repeat('nodes', listNodes, () => 2000, () => true);
repeat('pulse', () => checkPulse().then(forgetOutage, doubtNodes), () => 1000, () => true);
