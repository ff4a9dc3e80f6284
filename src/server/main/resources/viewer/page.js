// The node's API, and the parts of the page that all views share. Users' text only ever goes in as text.
import { authorization, fetchJson } from './link.js';

/** @typedef {{minX: number, minY: number, maxX: number, maxY: number}} Rect */
/** @typedef {{name: string, space: string, bounds: Partial<Rect>, dimensions: number, upAxis?: string}} World */
/** @typedef {{refresh: () => Promise<void>, pause: number, close: () => void}} View */

const PALETTE = ['#5cc8ff', '#7ee0a8', '#c79bff', '#ff8fb1', '#ffd166', '#63e6e2', '#b5d96b', '#8fa8ff'];
/** @type {string[]} */
const nodes = [];

/** @type {(id: string) => HTMLElement} */
export const part = (id) => document.getElementById(id);

/** @type {(index: number) => string} */
export const colour = (index) => PALETTE[index % PALETTE.length];

/** @type {(address: string) => string} */
export const nodeColour = (address) => colour(nodes.includes(address) ? nodes.indexOf(address) : nodes.push(address) - 1);

/** @type {(number: number | string | undefined, thing: string) => string} */
export const count = (number, thing) => `${Number(number ?? 0).toLocaleString('en')} ${thing}${Number(number) === 1 ? '' : 's'}`;

/** JSON leaves zeros out. @type {(given: Partial<Rect>) => Rect} */
export const rect = (given) => ({ minX: 0, minY: 0, maxX: 0, maxY: 0, ...given });

/** @type {(rpc: string, request: object, mostMs?: number) => Promise<any>} */
export async function call(rpc, request, mostMs) {
  const headers = { 'Content-Type': 'application/json', ...authorization(), ...(mostMs && { 'grpc-timeout': `${mostMs}m` }) };
  return fetchJson(`quadrat.v1.${rpc}`, { method: 'POST', headers, body: JSON.stringify(request) }).catch((error) => {
    if (error.cause === 'UNAUTHENTICATED') part('login').hidden = false;
    throw error;
  });
}

/** @type {(tag: string, properties: object, ...children: (Node | string)[]) => HTMLElement} */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Shows buttons of which one is chosen. @type {(labels: Record<string, string>, choose: (tool: string) => void, bar?: HTMLElement, first?: string) => void} */
export function showTools(labels, choose, bar = part('tools'), first = Object.keys(labels)[0]) {
  const buttons = Object.entries(labels).map(([tool, label]) => {
    const button = element('button', { className: tool === first ? 'chosen' : '' }, label);
    button.dataset.tool = tool;
    button.onclick = () => {
      buttons.forEach((each) => each.classList.toggle('chosen', each === button));
      choose(tool);
    };
    return button;
  });
  bar.replaceChildren(...buttons);
}

/** @type {(title: string, rows: [string, unknown][]) => void} */
export function showDetails(title, rows) {
  part('details').replaceChildren(...detailLines(title, rows));
}

/** @type {(title: string, rows: [string, unknown][]) => HTMLElement[]} */
export function detailLines(title, rows) {
  const text = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
  const lines = rows.map(([name, value]) => element('div', {}, element('span', {}, name), element('span', {}, text(value))));
  return [element('strong', {}, title), ...lines];
}

/** A level of detail, as id, x, y. @type {(world: World, bounds: Rect, pixelSize: number, filter?: object) => Promise<[string, number, number][]>} */
export async function sample(world, bounds, pixelSize, filter) {
  const pages = await call('ClusteringService/GetLevels', { world: world.name, bounds, pixelSize, selection: { filter } });
  return pages.flatMap(({ ids, xy }) => ids.map((id, i) => [id, xy[2 * i], xy[2 * i + 1]]));
}
