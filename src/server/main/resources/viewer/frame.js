// @ts-check
// What part of a planar world to show, and which way up.
import { boxOf } from './globe.js';
import { call, rect } from './page.js';
import { trace } from './shapes.js';

/** @typedef {import('./page.js').Rect} Rect */
/** @typedef {import('./vertices.js').Collider} Collider */

const MOST_MEASURED = 5000;
/** Data that spans less than this share of the bounds is shown without them. */
const SMALL = 0.1;

/** `quadrat load` marks what comes from a Tiled map. @type {(collider?: Collider) => boolean} */
export const isTiled = (collider) => collider?.properties?.tiled === true;

/** @type {(world: import('./page.js').World) => Promise<boolean>} */
export async function hasTiledLevel({ name, bounds }) {
  const query = { intersect: { rect: bounds }, filter: { properties: [{ name: 'tiled', equals: true }] }, detail: 'DETAIL_ANY' };
  return Boolean((await call('ColliderService/Query', { world: name, queries: [query] })).results[0].any);
}

/** Places whose box is that of the shape. @type {(shape: Record<string, any>) => import('./globe.js').Position[]} */
function outline(shape) {
  if (shape.compound) return shape.compound.parts.flatMap(outline);
  /** @type {import('./globe.js').Position[]} */
  const places = [];
  /** @type {(x: number, y: number, radius?: number) => void} */
  const visit = (x, y, radius = shape.path?.radius ?? 0) => { places.push([x - radius, y - radius], [x + radius, y + radius]); };
  /** @type {(x: number, y: number, width: number, height: number) => void} */
  const box = (x, y, width, height) => { places.push([x, y], [x + width, y + height]); };
  trace(/** @type {any} */ ({ moveTo: visit, lineTo: visit, arc: visit, rect: box, closePath() {} }), shape, 0);
  return places;
}

/** Gives nothing for an empty world. @type {(world: import('./page.js').World, fetchWhole: (query: object) => Promise<Collider[]>) => Promise<Rect | undefined>} */
export async function frameOf(world, fetchWhole) {
  const bounds = rect(world.bounds);
  const options = { method: 'MAP_CLUSTER_METHOD_GRID', minPoints: 1 };
  /** @type {{clusters?: {bounds: Partial<Rect>}[]}} */
  const { clusters = [] } = await call('ClusteringService/GetMapClusters', { world: world.name, options });
  const shapes = world.dimensions === 2 ? await fetchWhole({ intersect: { rect: bounds }, unordered: true, limit: MOST_MEASURED }) : [];
  if (!clusters.length && !shapes.length) return undefined;
  const data = boxOf([...clusters.map((cluster) => ({ rect: cluster.bounds })), ...shapes.map(({ shape }) => shape)].flatMap(outline));
  const share = Math.max((data.maxX - data.minX) / (bounds.maxX - bounds.minX), (data.maxY - data.minY) / (bounds.maxY - bounds.minY));
  return share > 0 && share < SMALL ? data : bounds;
}
