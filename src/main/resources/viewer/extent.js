// @ts-check
// Where a geographic world's data lies.
import { boxOf, figuresOf, near } from './globe.js';
import { call, rect } from './page.js';
import { hitsOf } from './vertices.js';
import { ZONES } from './zones.js';

/** @typedef {import('./page.js').Rect} Rect */

/** For a narrower gap in the data, the map keeps its usual edge. */
const WIDE_GAP = 60;
const MEASURED_ZONES = 500;

/** The narrowest box around them all. It may run past 180. @type {(boxes: Rect[]) => Rect} */
function around(boxes) {
  const spans = boxes.map(({ minX, maxX }) => [near(minX, -1e-9), near(minX, -1e-9) + maxX - minX]).sort(([a], [b]) => a - b);
  const most = Math.max(...spans.map(([, east]) => east));
  let [minX, maxX, reach] = [spans[0][0], most, most - 360];
  for (const [west, east] of spans) {
    if (west - reach > Math.max(WIDE_GAP, 360 - (maxX - minX))) [minX, maxX] = [west - 360, reach];
    reach = Math.max(reach, east);
  }
  const shift = near((minX + maxX) / 2, 0) - (minX + maxX) / 2;
  const [minY, maxY] = [Math.min(...boxes.map((box) => box.minY)), Math.max(...boxes.map((box) => box.maxY))];
  return maxX - minX > 360 ? { minX: -180, minY, maxX: 180, maxY } : { minX: minX + shift, minY, maxX: maxX + shift, maxY };
}

/** @type {(collider: any) => Rect[]} */
const boxesOf = ({ shape, placement }) => (placement
  ? [rect({ minX: placement.min?.x ?? 0, minY: placement.min?.y ?? 0, maxX: placement.max?.x ?? 0, maxY: placement.max?.y ?? 0 })]
  : figuresOf(shape).map(({ rings }) => boxOf(rings[0])));

/**
 * Covers every centre, from sums that the cells make, and the outlines of the first zones.
 * @param {import('./page.js').World} world
 * @returns {Promise<{box?: Rect, colliders: number, zoned: boolean}>}
 */
export async function survey(world) {
  const options = { method: 'MAP_CLUSTER_METHOD_GRID', radius: 16, minPoints: 1 };
  const [{ clusters = [] }, zones] = await Promise.all([
    /** @type {Promise<{clusters?: {count: string, bounds: Partial<Rect>}[]}>} */ (call('ClusteringService/GetMapClusters', { world: world.name, options })),
    hitsOf(world.name, { intersect: { rect: world.bounds }, filter: ZONES, limit: MEASURED_ZONES })]);
  const boxes = [...clusters.map(({ bounds }) => rect(bounds)), ...zones.flatMap(({ collider }) => boxesOf(collider))];
  return { box: boxes.length ? around(boxes) : undefined, colliders: clusters.reduce((sum, { count }) => sum + Number(count), 0), zoned: zones.length > 0 };
}
