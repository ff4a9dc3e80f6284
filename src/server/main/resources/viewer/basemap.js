// @ts-check
// What lies under a geographic world: the node's tile URL if it has one, else the bundled countries.
import { flattened } from './globe.js';
import { fetchJson } from './link.js';
import { element } from './page.js';

/** @typedef {import('./globe.js').Position} Position */
/** @typedef {{x: number, y: number, z: number}} Tile */

/** Any nearer, and the outlines would put the coast in the wrong street. */
const LAST_ZOOM = 10;
const HALF_EQUATOR = Math.PI * 6378137;

/** What Leaflet's own templates lack. */
const PLACEHOLDERS = {
  quadkey: (/** @type {Tile} */ { x, y, z }) => Array.from({ length: z }, (_, i) => ((x >> (z - 1 - i)) & 1) + 2 * ((y >> (z - 1 - i)) & 1)).join(''),
  'bbox-epsg-3857': (/** @type {Tile} */ { x, y, z }) =>
    [x, 2 ** z - y - 1, x + 1, 2 ** z - y].map((edge) => ((2 * edge) / 2 ** z - 1) * HALF_EQUATOR).join(','),
};

/** The rings of each country, from TopoJSON. @type {() => Promise<Position[][][]>} */
async function countries() {
  /** @type {{transform: {scale: Position, translate: Position}, arcs: Position[][], objects: any}} */
  const { transform: { scale, translate }, arcs, objects } = await fetchJson('viewer/world-atlas/countries-50m.json');
  const lines = arcs.map((steps) => {
    let [x, y] = translate;
    return steps.map(([dx, dy]) => /** @type {Position} */ ([(x += dx * scale[0]), (y += dy * scale[1])]));
  });
  const ring = (/** @type {number[]} */ parts) => flattened(parts.flatMap((arc) => (arc < 0 ? lines[~arc].toReversed() : lines[arc])), -90);
  return objects.countries.geometries.map((/** @type {any} */ { type, arcs: rings }) => (type === 'Polygon' ? rings : rings.flat()).map(ring));
}

/** @type {(map: L.Map, land: Position[][][]) => void} */
function addLand(map, land) {
  const renderer = L.canvas({ pane: 'tilePane', padding: 0.3 });
  const style = { renderer, color: '#33425a', weight: 0.8, fillColor: '#1a2331', fillOpacity: 1, interactive: false };
  /** @type {Map<number, L.Layer>} */
  const copies = new Map();
  const update = () => {
    const [first, last] = [map.getBounds().getWest() - 15, map.getBounds().getEast() + 15].map((edge) => Math.round(edge / 360));
    const wanted = (/** @type {number} */ turn) => turn >= first && turn <= last && map.getZoom() <= LAST_ZOOM;
    for (const [turn, copy] of copies) {
      if (!wanted(turn) && copies.delete(turn)) copy.remove();
    }
    for (let turn = first; wanted(turn); turn++) {
      const outline = (/** @type {Position[][]} */ rings) => L.polygon(rings.map((ring) => ring.map(([x, y]) => L.latLng(y, x + 360 * turn))), style);
      if (!copies.has(turn)) copies.set(turn, L.layerGroup(land.map(outline)).addTo(map));
    }
  };
  map.on('moveend', update);
  update();
}

/** @type {(map: L.Map) => Promise<void>} */
export async function addBaseMap(map) {
  /** @type {{mapTiles?: string}} */
  const { mapTiles = '' } = await fetchJson('viewer/settings.json');
  const [url, ...credit] = mapTiles.split('#');
  const land = url ? [] : await countries();
  if (!map.getContainer().isConnected) return;
  if (url) L.tileLayer(url, { maxZoom: 22, ...PLACEHOLDERS }).addTo(map);
  else addLand(map, land);
  map.getContainer().append(element('small', { className: 'credit' }, url ? credit.join('#') : 'Made with Natural Earth'));
}
