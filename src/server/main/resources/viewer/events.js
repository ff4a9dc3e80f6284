// @ts-check
// The Live list: the events of one of a world's feeds, or those that the page sees for itself.
import { call, count, element, part } from './page.js';

/** @typedef {{kind: string, cause?: string, time?: number, zone?: string, visitor?: string, zoneKey?: string, visitorKey?: string}} ZoneEvent */
/** @typedef {{feed: {name: string}, cursor?: string, eventCount?: string, error?: string}} FeedState */
/** @typedef {{name: string, cursor?: string, read: number, rows: string[][]}} Reading */
/** @typedef {{refresh: () => Promise<void>, show: (wanted: boolean) => void, seen: (events: ZoneEvent[]) => void}} EventList */

const MOST_ROWS = 100;
/** A JSON reply comes whole, so a longer backlog is skipped. */
const MOST_BEHIND = 20_000;
const COLUMNS = ['Time', 'Visitor', 'Kind', 'Zone', 'Cause'];
/** No feed has an empty name. */
const OWN = '';

/** @type {(constant?: string) => string} */
const word = (constant = '') => constant.replace(/.*_/, '').toLowerCase();

/** @type {(event: ZoneEvent) => string[]} */
const rowOf = ({ time = 0, visitorKey, visitor = '0', kind, zoneKey, zone = '0', cause }) =>
  [new Date(1000 * time).toLocaleString('sv'), visitorKey ?? visitor, word(kind), zoneKey ?? zone, word(cause)];

/** @type {(world: import('./page.js').World, memory: import('./memory.js').Memory) => EventList} */
export function eventList(world, memory) {
  const onMap = world.space === 'SPACE_GEOGRAPHIC';
  const picker = /** @type {HTMLSelectElement} */ (element('select', { ariaLabel: 'Feed' }));
  const [note, body] = [element('small', {}), element('tbody', {})];
  const head = element('thead', {}, element('tr', {}, ...COLUMNS.map((name) => element('th', {}, name))));
  part('events').replaceChildren(element('div', {}, picker, note), element('div', {}, element('table', {}, head, body)));
  /** @type {Reading | undefined} */
  let reading = memory.recall('feed');
  let wanted = !onMap;
  part('events').hidden = true;

  /** A row of one cell is a notice. @type {() => void} */
  const draw = () => body.replaceChildren(...(reading?.rows ?? []).map((cells) =>
    element('tr', {}, ...cells.map((text) => element('td', { colSpan: cells.length === 1 ? COLUMNS.length : 1 }, text)))));

  /** @type {(to: Reading, rows: string[][]) => void} */
  function add(to, rows) {
    to.rows = [...rows.toReversed(), ...to.rows].slice(0, MOST_ROWS);
    if (to.name !== OWN) memory.keep('feed', to);
    if (rows.length) draw();
  }

  /** @type {(name: string) => Reading} */
  function choose(name) {
    reading = { name, read: 0, rows: [] };
    draw();
    return reading;
  }

  /** @type {(from: Reading, state: FeedState) => Promise<void>} */
  async function readOn(from, { cursor, eventCount = '0', error }) {
    /** @type {(rows: string[][]) => void} */
    const skipToEnd = (rows) => add(Object.assign(from, { cursor, read: Number(eventCount) }), rows);
    const behind = Number(eventCount) - from.read;
    if (!from.cursor) return skipToEnd([]);
    if (error || behind > MOST_BEHIND) return skipToEnd(behind > 0 ? [[`Skipped ${count(behind, 'event')}`]] : []);
    try {
      /** @type {{events?: ZoneEvent[], cursor: string}[]} */
      const pages = await call('FeedService/ReadFeed', { world: world.name, name: from.name, after: from.cursor });
      if (from !== reading || !body.isConnected) return;
      const events = pages.flatMap((page) => page.events ?? []);
      add(Object.assign(from, { cursor: pages[pages.length - 1].cursor, read: from.read + events.length }), events.slice(-MOST_ROWS).map(rowOf));
    } catch (failure) {
      const { cause, message } = /** @type {Error} */ (failure);
      if (cause !== 'OUT_OF_RANGE') throw failure;
      if (from === reading) skipToEnd([[`Skipped to the end, as ${message.split(';')[0]}`]]);
    }
  }

  /** @type {() => Promise<void>} */
  async function refresh() {
    if (!wanted) return;
    /** @type {{feeds?: FeedState[]}} */
    const { feeds = [] } = await call('FeedService/ListFeeds', { world: world.name });
    if (!body.isConnected) return;
    const names = [...feeds.map(({ feed }) => feed.name), ...(onMap ? [OWN] : [])];
    part('events').hidden = !wanted || !names.length;
    if (!names.length) return;
    if (names.join('/') !== [...picker.options].map(({ value }) => value).join('/') || !picker.length) {
      picker.replaceChildren(...names.map((value) => element('option', { value }, value === OWN ? 'Seen by this page' : `Feed ${value}`)));
    }
    const current = reading && names.includes(reading.name) ? reading : choose(names[0]);
    if (picker.value !== current.name) picker.value = current.name;
    const state = feeds.find(({ feed }) => feed.name === current.name);
    if (state) await readOn(current, state);
    if (current !== reading) return;
    const shown = current.rows.filter(({ length }) => length > 1).length;
    note.textContent = !state ? `The latest ${MOST_ROWS} enters and exits in view`
      : state.error ? `It has ended, as ${state.error}` : `${count(current.read, 'event')}, ${shown ? `the latest ${shown} shown` : 'waiting for the next'}`;
  }

  picker.onchange = () => {
    memory.keep('feed', choose(picker.value));
    note.textContent = '';
  };
  draw();
  return {
    refresh,
    show(now) {
      wanted = now;
      part('events').hidden = !now;
    },
    seen(events) {
      if (reading?.name === OWN) add(reading, events.map(rowOf));
    },
  };
}
