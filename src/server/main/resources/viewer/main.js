// The lists of worlds and nodes, and the choice of view.
import { eventList } from './events.js';
import { geographicView } from './geographic.js';
import { memoryOf } from './memory.js';
import { call, count, element, nodeColour, part } from './page.js';
import { planarView } from './planar.js';
import { showProblem } from './problems.js';
import { solidView } from './solid.js';

const MOST_COUNTED = 30;
/** @type {import('./page.js').World[]} */
let worlds = [];
/** @type {{name: string, view: import('./page.js').View} | undefined} */
let shown;

/** Repeats work for as long as it is wanted. @type {(source: string, work: () => Promise<void>, pause: () => number, wanted: () => boolean) => Promise<void>} */
async function repeat(source, work, pause, wanted) {
  while (wanted()) {
    if (!document.hidden) {
      await work().then(() => wanted() && showProblem(source), (error) => wanted() && showProblem(source, error));
    }
    await new Promise((resolve) => setTimeout(resolve, pause()));
  }
}

/** @type {(world: import('./page.js').World, events: import('./events.js').EventList) => import('./page.js').View} */
function viewOf(world, events) {
  if (world.space === 'SPACE_GEOGRAPHIC') return geographicView(world, events);
  return world.dimensions === 3 && document.createElement('canvas').getContext('webgl2') ? solidView(world) : planarView(world);
}

/** @type {() => void} */
function showChosen() {
  const world = worlds.find(({ name }) => `#${name}` === location.hash) ?? worlds.find(({ name }) => name === shown?.name) ?? worlds[0];
  for (const link of part('worlds').children) link.classList.toggle('chosen', link.dataset.world === world?.name);
  if (world?.name === shown?.name) return;
  shown?.view.close();
  for (const id of ['stage', 'tools', 'summary', 'details', 'legend', 'events']) part(id).replaceChildren();
  for (const source of ['view', 'click', 'feed']) showProblem(source);
  const events = world && eventList(world, memoryOf(world));
  const own = world && { name: world.name, view: viewOf(world, events) };
  shown = own;
  if (own) repeat('view', own.view.refresh, () => own.view.pause, () => shown === own);
  if (own) repeat('feed', events.refresh, () => 500, () => shown === own);
}

/** @type {() => Promise<void>} */
async function list() {
  const [listed, status] = await Promise.all([call('WorldService/ListWorlds', {}), call('NodeService/GetStatus', {})]);
  worlds = listed.worlds ?? [];
  // Counting wakes a world, so a long list goes without.
  const sizes = await Promise.all(worlds.map(({ name }) => worlds.length <= MOST_COUNTED && call('WorldService/GetWorld', { name })));
  const links = worlds.map(({ name, space, dimensions }, i) => {
    const about = [space === 'SPACE_GEOGRAPHIC' ? 'globe' : dimensions > 2 ? `${dimensions}-D` : 'plane', sizes[i] && count(sizes[i].colliderCount, 'collider')];
    const link = element('a', { href: `#${name}` }, name, element('small', {}, about.filter(Boolean).join(' · ')));
    link.dataset.world = name;
    return link;
  });
  const fresh = links.length ? links : [element('small', {}, 'None yet. Try: quadrat load WORLD FILE')];
  if (fresh.map((link) => link.textContent).join('') !== part('worlds').textContent) part('worlds').replaceChildren(...fresh);
  part('nodes').replaceChildren(...status.nodes.map((node) => {
    const swatch = element('span', { className: 'swatch' });
    swatch.style.background = nodeColour(node.address);
    return element('div', { className: 'node' }, swatch, status.nodes.length === 1 ? location.host : node.clientAddress || node.address,
      element('small', {}, `${node.state} · ${count(node.cellCount, 'cell')} · ${Math.round((node.heapBytes ?? 0) / 2 ** 20)} MiB`),
      element('small', {}, count(node.colliderCount, 'collider')));
  }));
  showChosen();
}

part('login').onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem('token', event.target.querySelector('input').value);
};
addEventListener('hashchange', showChosen);
repeat('list', list, () => 2000, () => true);
