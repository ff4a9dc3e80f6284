// @ts-check
// The shapes of a geographic world as Leaflet layers.
import { call, colour, showDetails } from './page.js';
import { vertexCache } from './vertices.js';

const MOST_ZONES = 5000;
const KINDS = ['CIRCLE', 'RECT', 'POLYGON', 'AREA', 'PATH', 'COMPOUND'].map((kind) => `SHAPE_KIND_${kind}`);

/** @type {(ring: {xy: number[]}) => [number, number][]} */
const positions = ({ xy }) => Array.from({ length: xy.length / 2 }, (_, i) => [xy[2 * i + 1], xy[2 * i]]);

/** @type {(shape: Record<string, any>, style: L.PathOptions) => L.Layer[]} */
function layersOf({ point, circle, rect, polygon, area, path, compound }, style) {
  if (compound) return compound.parts.flatMap((/** @type {object} */ part) => layersOf(part, style));
  if (point) return [L.circleMarker([point.y ?? 0, point.x ?? 0], { ...style, radius: 3 })];
  if (circle) return [L.circle([circle.y ?? 0, circle.x ?? 0], { ...style, radius: circle.radius ?? 0 })];
  if (path) return [L.polyline(positions(path), { ...style, weight: 2 })];
  if (rect) {
    const { minX = 0, minY = 0, maxX = 0, maxY = 0 } = rect;
    return [L.rectangle([[minY, minX], [maxY, maxX < minX ? maxX + 360 : maxX]], style)];
  }
  /** @type {{outline: {xy: number[]}, holes?: {xy: number[]}[]}[]} */
  const parts = area?.parts ?? [{ outline: polygon }];
  return parts.map(({ outline, holes = [] }) => L.polygon([outline, ...holes].map(positions), style));
}

/**
 * @param {string} world
 * @returns {(bounds: import('./page.js').Rect) => Promise<L.Layer[]>} gives a layer for each zone in view
 */
export function zoneLayers(world) {
  const whole = vertexCache(world);
  return async (bounds) => {
    const query = { intersect: { rect: bounds }, filter: { kinds: KINDS }, limit: MOST_ZONES, detail: 'DETAIL_HITS' };
    /** @type {{collider: import('./vertices.js').Collider}[]} */
    const hits = (await call('ColliderService/Query', { world, queries: [query] })).results[0].hits ?? [];
    return (await whole(hits.map(({ collider }) => collider))).map(({ id, key, shape, properties = {} }) =>
      L.featureGroup(layersOf(shape, { color: colour(Number(id.slice(-4))), weight: 1, fillOpacity: 0.15 }))
        .on('click', () => showDetails(key ?? id, Object.entries(properties))));
  };
}
