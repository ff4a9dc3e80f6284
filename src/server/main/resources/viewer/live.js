// @ts-check
// The points of a geographic world one by one as they move, and the zones that they enter and leave.
import { nameOf } from './details.js';
import { near } from './globe.js';
import { countOf } from './legend.js';
import { call } from './page.js';
import { countHits, hitsOf, POINTS } from './vertices.js';
import { ZONES } from './zones.js';

export const MOST_LIVE = 2000;
const MOST_ZONES_A_POINT = 50;
const [INSIDE, OUTSIDE] = ['#ffb454', '#dfe6f1'];
/** @type {import('./legend.js').Legend} */
export const LIVE_LEGEND = { title: 'Points', entries: [[INSIDE, 'in a zone'], [OUTSIDE, 'in none']] };

/**
 * @param {string} world
 * @param {L.Map} map
 * @param {import('./events.js').EventList} events
 * @returns {{refresh: (bounds: import('./page.js').Rect) => Promise<string | undefined>, clear: () => void}} refresh gives a summary
 */
export function liveLayer(world, map, events) {
  // A canvas of their own, so that the zones are not drawn again with each move.
  const renderer = L.canvas({ pane: 'shadowPane' });
  const group = L.layerGroup().addTo(map);
  /** @type {Map<string, string[]>} */
  let before = new Map();

  /** @type {(visitor: string, was: string[], is: string[]) => import('./events.js').ZoneEvent[]} */
  const changes = (visitor, was, is) => [
    ...was.filter((zone) => !is.includes(zone)).map((zone) => ({ visitor, zone, kind: 'exit', time: Date.now() / 1000 })),
    ...is.filter((zone) => !was.includes(zone)).map((zone) => ({ visitor, zone, kind: 'enter', time: Date.now() / 1000 }))];

  return {
    async refresh(bounds) {
      const inView = { intersect: { rect: bounds }, filter: POINTS, limit: MOST_LIVE };
      const points = (await hitsOf(world, inView)).map(({ collider }) => collider);
      const all = points.length < MOST_LIVE ? points.length : await countHits(world, inView);
      const queries = points.map(({ shape }) => ({ intersect: shape, filter: ZONES, limit: MOST_ZONES_A_POINT }));
      /** @type {{results?: {ids?: string[], keys?: string[]}[]}} */
      const { results = [] } = points.length ? await call('ColliderService/Query', { world, queries, withKeys: true }) : {};
      if (!map.getContainer().isConnected) return undefined;
      const zones = results.map(({ ids = [], keys = [] }) => ids.map((id, i) => keys[i] || id));
      events.seen(points.flatMap((point, i) => changes(nameOf(point), before.get(point.id) ?? zones[i], zones[i])));
      before = new Map(points.map(({ id }, i) => [id, zones[i]]));
      group.clearLayers();
      points.forEach(({ shape: { point: { x = 0, y = 0 } } }, i) => group.addLayer(L.circleMarker([y, near(x, map.getCenter().lng)],
        { renderer, radius: zones[i].length ? 3.5 : 2.5, stroke: false, fillColor: zones[i].length ? INSIDE : OUTSIDE, fillOpacity: 1, interactive: false })));
      const inside = zones.filter(({ length }) => length).length;
      return `${countOf(points.length, all, 'point')}, ${inside.toLocaleString('en')}${all > points.length ? ' of those' : ''} in a zone`;
    },
    clear() {
      group.clearLayers();
      before = new Map();
    },
  };
}
