// @ts-check
// The shapes of a geographic world as Leaflet layers.
import { boxOf, figuresOf, METRES_A_DEGREE } from './globe.js';
import { colour } from './page.js';
import { vertexCache } from './vertices.js';

export const MOST_ZONES = 5000;
export const ZONES = { kinds: ['CIRCLE', 'RECT', 'POLYGON', 'AREA', 'PATH', 'COMPOUND'].map((kind) => `SHAPE_KIND_${kind}`) };
const WIDEST_LINE = 5000;

/** @type {(map: L.Map, latitude: number) => number} */
export const metresAPixel = (map, latitude) => (METRES_A_DEGREE * Math.cos((latitude * Math.PI) / 180) * 360) / 256 / 2 ** map.getZoom();

/** Draws a shape on each copy of the map where it is in view. @type {(map: L.Map, shape: Record<string, any>, color: string, renderer?: L.Renderer) => L.Layer[]} */
export function layersOf(map, shape, color, renderer) {
  const seen = map.getBounds();
  const style = { color, renderer, weight: 1.5, fillOpacity: 0.15, interactive: false };
  return figuresOf(shape).flatMap(({ rings, filled, radius }) => {
    const { minX, minY, maxX, maxY } = boxOf(rings[0]);
    const width = Math.min(WIDEST_LINE, (2 * radius) / metresAPixel(map, Math.max(minY, Math.min(maxY, map.getCenter().lat))));
    const margin = (width * 180) / 256 / 2 ** map.getZoom();
    const layers = [];
    for (let turn = Math.ceil((seen.getWest() - maxX - margin) / 360); minX - margin + 360 * turn <= seen.getEast(); turn++) {
      const lines = rings.map((ring) => ring.map(([x, y]) => L.latLng(y, x + 360 * turn)));
      if (filled) layers.push(L.polygon(lines, style));
      else if (lines[0].length === 1) layers.push(L.circleMarker(lines[0][0], { ...style, radius: Math.max(3, width / 2) }));
      else layers.push(L.polyline(lines, { ...style, weight: Math.max(2, width), opacity: width > 4 ? 0.35 : 1 }));
    }
    return layers;
  });
}

/**
 * @param {string} world
 * @param {L.Map} map
 * @returns {(bounds: import('./page.js').Rect) => Promise<L.Layer[]>} gives a layer for each zone in view
 */
export function zoneLayers(world, map) {
  const fetchWhole = vertexCache(world);
  return async (bounds) => (await fetchWhole({ intersect: { rect: bounds }, filter: ZONES, limit: MOST_ZONES }))
    .map(({ id, shape }) => L.layerGroup(layersOf(map, shape, colour(Number(id.slice(-4))))));
}
