// @ts-check
// Where a geographic world's data lies.
import { boxOf, figuresOf, near } from './globe.js';
import { call, rect } from './page.js';
import { POINTS } from './vertices.js';
import { MOST_ZONES, ZONES } from './zones.js';

/** @typedef {import('./page.js').Rect} Rect */

/** For a narrower gap in the data, the map keeps its usual edge. */
const WIDE_GAP = 60;

/** The narrowest box around them all. It may run past 180. @type {(boxes: Rect[]) => Rect} */
function around(boxes) {
  const spans = boxes.map(({ minX, maxX }) => [near(minX, -1e-9), near(minX, -1e-9) + maxX - minX]).sort(([a], [b]) => a - b);
  const most = spans.reduce((sofar, [, east]) => Math.max(sofar, east), -Infinity);
  let [minX, maxX, reach] = [spans[0][0], most, most - 360];
  for (const [west, east] of spans) {
    if (west - reach > Math.max(WIDE_GAP, 360 - (maxX - minX))) [minX, maxX] = [west - 360, reach];
    reach = Math.max(reach, east);
  }
  const shift = near((minX + maxX) / 2, 0) - (minX + maxX) / 2;
  const { minY, maxY } = boxOf(boxes.flatMap((box) => [[0, box.minY], [0, box.maxY]]));
  return maxX - minX > 360 ? { minX: -180, minY, maxX: 180, maxY } : { minX: minX + shift, minY, maxX: maxX + shift, maxY };
}

/**
 * Covers the outlines of the zones, and all other centres from sums that the cells make.
 * @param {import('./page.js').World} world
 * @param {(query: object) => Promise<import('./vertices.js').Collider[]>} fetchWhole
 * @returns {Promise<{box?: Rect, centres: number, zoned: boolean}>}
 */
export async function survey(world, fetchWhole) {
  const zones = await fetchWhole({ intersect: { rect: world.bounds }, filter: ZONES, limit: MOST_ZONES });
  const filter = zones.length < MOST_ZONES ? POINTS : {};
  const options = { method: 'MAP_CLUSTER_METHOD_GRID', radius: 16, minPoints: 1, selection: { filter } };
  /** @type {{clusters?: {count: string, bounds: Partial<Rect>}[]}} */
  const { clusters = [] } = await call('ClusteringService/GetMapClusters', { world: world.name, options });
  const boxes = [...clusters.map(({ bounds }) => rect(bounds)), ...zones.flatMap(({ shape }) => figuresOf(shape)).map(({ rings }) => boxOf(rings[0]))];
  return { box: boxes.length ? around(boxes) : undefined, centres: clusters.reduce((sum, { count }) => sum + Number(count), 0), zoned: zones.length > 0 };
}
