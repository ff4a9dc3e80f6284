// @ts-check
// The shapes of a geographic world as Leaflet layers.
import { boxOf, figuresOf, METRES_A_DEGREE, near } from './globe.js';
import { colour, element } from './page.js';
import { countHits } from './vertices.js';

export const MOST_ZONES = 5000;
export const ZONES = { kinds: ['CIRCLE', 'RECT', 'POLYGON', 'AREA', 'PATH', 'COMPOUND'].map((kind) => `SHAPE_KIND_${kind}`) };
const WIDEST_LINE = 5000;
const MOST_NAMED = 30;

/** A large shape is the same object until it moves. @type {WeakMap<object, import('./globe.js').Figure[]>} */
const flat = new WeakMap();

/** @type {(map: L.Map, latitude: number) => number} */
export const metresAPixel = (map, latitude) => (METRES_A_DEGREE * Math.cos((latitude * Math.PI) / 180) * 360) / 256 / 2 ** map.getZoom();

/** Draws a shape on each copy of the map where it is in view. @type {(map: L.Map, shape: Record<string, any>, look: L.PathOptions) => L.Layer[]} */
export function layersOf(map, shape, look) {
  const seen = map.getBounds();
  const style = { weight: 1.5, fillOpacity: 0.15, smoothFactor: 0.25, interactive: false, ...look };
  const figures = flat.get(shape) ?? figuresOf(shape);
  flat.set(shape, figures);
  return figures.flatMap(({ rings, filled, radius }) => {
    const { minX, minY, maxX, maxY } = boxOf(rings[0]);
    const width = Math.min(WIDEST_LINE, (2 * radius) / metresAPixel(map, Math.max(minY, Math.min(maxY, map.getCenter().lat))));
    const margin = (width * 180) / 256 / 2 ** map.getZoom();
    const layers = [];
    for (let turn = Math.ceil((seen.getWest() - maxX - margin) / 360); minX - margin + 360 * turn <= seen.getEast(); turn++) {
      const lines = rings.map((ring) => ring.map(([x, y]) => L.latLng(y, x + 360 * turn)));
      if (filled) layers.push(L.polygon(lines, style));
      else if (lines[0].length === 1) layers.push(L.circleMarker(lines[0][0], { ...style, radius: Math.max(3, width / 2) }));
      else layers.push(L.polyline(lines, { ...style, weight: Math.max(style.weight, width), opacity: width > 4 ? 0.35 : 1 }));
    }
    return layers;
  });
}

/** Stands on its northern edge. @type {(map: L.Map, shape: object, name: string) => L.Layer} */
function nameTag(map, shape, name) {
  const line = flat.get(shape)?.[0].rings[0] ?? [];
  const { maxY } = boxOf(line);
  const { minX, maxX } = boxOf(line.filter(([, y]) => y === maxY));
  const icon = L.divIcon({ html: element('b', {}, name), iconSize: [0, 0], className: 'zone' });
  return L.marker([maxY, near((minX + maxX) / 2, map.getCenter().lng)], { icon, interactive: false, keyboard: false });
}

/**
 * @param {string} world
 * @param {L.Map} map
 * @param {(query: object) => Promise<import('./vertices.js').Collider[]>} fetchWhole
 * @returns {(bounds: import('./page.js').Rect) => Promise<[L.Layer[], number]>} gives a layer for each of the first zones in view, and the count of all
 */
export function zoneLayers(world, map, fetchWhole) {
  return async (bounds) => {
    const inView = { intersect: { rect: bounds }, filter: ZONES, limit: MOST_ZONES };
    const zones = await fetchWhole(inView);
    const all = zones.length < MOST_ZONES ? zones.length : await countHits(world, inView);
    return [map.getContainer().isConnected ? zones.map(({ id, key, shape }) => {
      const group = L.layerGroup(layersOf(map, shape, { color: colour(Number(id.slice(-4))), weight: zones.length <= MOST_NAMED ? 1.5 : 0.7 }));
      return key && zones.length <= MOST_NAMED ? group.addLayer(nameTag(map, shape, key)) : group;
    }) : [], all];
  };
}
