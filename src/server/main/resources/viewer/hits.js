// @ts-check
// The hits of a region that the user has drawn, as a list that can be copied.
import { nameOf } from './details.js';
import { call, count, detailLines, element, part } from './page.js';
import { showProblem } from './problems.js';

/** @typedef {Record<string, any>} Shape */
/** @typedef {import('./vertices.js').Hit} Hit */

const MOST_HITS = 500;
export const HIT_COLOUR = '#7ee0a8';

/** Drops the digits that are finer than a pixel. @type {(shape: Shape, pixel: number) => Shape} */
export function rounded(shape, pixel) {
  const digits = Math.max(0, Math.min(20, Math.ceil(1 - Math.log10(pixel))));
  return JSON.parse(JSON.stringify(shape), (name, value) => (typeof value === 'number' ? Number(value.toFixed(digits)) : value));
}

/** @type {(world: string, shape: Shape) => string} */
function commandOf(world, shape) {
  const [[kind, { x, y, radius, minX, minY, maxX, maxY, xy = [] }]] = Object.entries(shape);
  const numbers = [x, y, radius, minX, minY, maxX, maxY, ...xy].filter((number) => number !== undefined);
  const secure = location.protocol === 'https:';
  return `./quadrat query ${world} --server ${location.hostname}:${location.port || (secure ? 443 : 80)}${secure ? ' --tls' : ''} --${kind} ${numbers.join(',')}`;
}

/** So that a spreadsheet takes it as one cell, and not as a formula. @type {(text: string) => string} */
function cell(text) {
  const plain = /^\s*[=+\-@]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
  return /["\t\r\n]/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain;
}

/** @type {(text: string) => Promise<void>} */
async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // A page from another host has no clipboard without TLS.
  const field = /** @type {HTMLTextAreaElement} */ (document.body.appendChild(element('textarea', { value: text })));
  field.select();
  document.execCommand('copy');
  field.remove();
}

/** @type {(what: string, text: () => string) => HTMLElement} */
function copier(what, text) {
  const button = element('button', { name: what }, `Copy ${what}`);
  button.onclick = () => copy(text()).then(() => {
    button.textContent = 'Copied';
    setTimeout(() => { button.textContent = `Copy ${what}`; }, 1500);
  }, (error) => showProblem('click', error));
  return button;
}

/**
 * @param {string} world
 * @param {(hit: Hit) => string} describe
 * @returns {{ask: (shape: Shape, note?: string) => Promise<Hit[]>, clear: () => void}} ask shows the hits, and gives them
 */
export function hitList(world, describe) {
  const [title, cut, command, list] = [element('strong', {}), element('small', {}), element('code', {}), element('section', {})];
  /** @type {[string, string][]} */
  let rows = [];
  let cleared = 0;
  const swatch = element('span', { className: 'swatch' });
  swatch.style.background = HIT_COLOUR;
  const buttons = element('menu', {},
    copier('list', () => rows.map((row) => `${row.map(cell).join('\t')}\n`).join('')), copier('command', () => command.textContent ?? ''));

  /** Leaves what is the same alone, as the user may have selected it. @type {(place: HTMLElement, text: string) => void} */
  function write(place, text) {
    if (place.textContent !== text) place.textContent = text;
  }

  return {
    async ask(shape, note = '') {
      const before = cleared;
      const queries = [{ intersect: shape, detail: 'DETAIL_COUNT' }, { intersect: shape, detail: 'DETAIL_HITS', limit: MOST_HITS }];
      /** @type {[{count?: string, error?: {message: string}}, {hits?: Hit[]}]} */
      const [{ count: counted = '0', error }, { hits = [] }] = (await call('ColliderService/Query', { world, queries, keepGoing: true })).results;
      if (cleared !== before) return [];
      const all = hits.length < MOST_HITS ? hits.length : Math.max(hits.length, Number(counted));
      write(title, error ? 'This region cannot be queried' : count(all, 'hit') + note);
      write(cut, error?.message ?? (all > hits.length ? `The first ${MOST_HITS} are listed and marked.` : ''));
      write(command, commandOf(world, shape));
      /** @type {[string, string][]} */
      const fresh = hits.map((hit) => [nameOf(hit.collider), describe(hit)]);
      if (JSON.stringify(fresh) !== JSON.stringify(rows)) list.replaceChildren(...detailLines('', fresh).slice(1));
      rows = fresh;
      if (!title.isConnected) part('details').replaceChildren(swatch, title, cut, buttons, command, list);
      return hits;
    },
    clear() {
      cleared++;
      part('details').replaceChildren();
    },
  };
}
