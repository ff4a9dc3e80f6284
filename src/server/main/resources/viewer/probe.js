// @ts-check
// A region that the user draws on the map, and its hits.
import { showWhatIsAt } from './details.js';
import { near } from './globe.js';
import { HIT_COLOUR, hitList, rounded } from './hits.js';
import { REACH_PIXELS } from './mark.js';
import { element, part, showTools } from './page.js';
import { sketch, SKETCH_TOOLS } from './sketch.js';
import { verticesOfHits } from './vertices.js';
import { layersOf, metresAPixel } from './zones.js';

const REFRESH_MS = 500;

/** The map repeats sideways, and a query's longitudes do not. @type {(xy: number[]) => number[]} */
const homed = (xy) => xy.map((value, i) => (i % 2 ? value : value + near(xy[0], 0) - xy[0]));

/** @type {(world: string, map: L.Map) => {refresh: () => Promise<void>, click: (at: import('./sketch.js').Place) => Promise<void>, close: () => void}} */
export function mapProbe(world, map) {
  map.createPane('probe').style.zIndex = '550';
  const renderer = L.canvas({ pane: 'probe' });
  const [outline, marks] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
  /** @type {Record<string, any> | undefined} */
  let shape;
  let askedAt = 0;
  const list = hitList(world, ({ collider }) => (typeof collider.properties?.name === 'string' ? collider.properties.name : Object.keys(collider.shape)[0]));
  const whole = verticesOfHits(world);
  const ring = L.marker([0, 0], { icon: L.divIcon({ className: 'clicked', iconSize: [18, 18] }), interactive: false, keyboard: false, zIndexOffset: 1e6 });

  /** @type {(at: import('./sketch.js').Place) => Promise<void>} */
  function click({ x, y }) {
    ring.setLatLng([y, near(x, map.getCenter().lng)]).addTo(map);
    return showWhatIsAt(world, { x: near(x, 0), y, radius: REACH_PIXELS * metresAPixel(map, y) });
  }

  /** @type {(group: L.LayerGroup, shapes: Record<string, any>[]) => void} */
  function show(group, shapes) {
    group.clearLayers();
    shapes.flatMap((each) => layersOf(map, each, { color: HIT_COLOUR, renderer })).forEach((layer) => group.addLayer(layer));
  }

  const choose = sketch(map.getContainer(), {
    place(event) {
      const { lng, lat } = map.mouseEventToLatLng(event);
      return { x: lng, y: lat };
    },
    circle: (from, to) => ({ circle: { ...from, radius: Number(map.distance([from.y, from.x], [to.y, to.x]).toPrecision(4)) } }),
    click,
    drawn(drawn) {
      const [[kind, { xy }]] = Object.entries(drawn);
      [shape, askedAt] = [rounded(xy ? { [kind]: { xy: homed(xy) } } : drawn, 360 / 256 / 2 ** map.getZoom()), 0];
      show(outline, [shape]);
    },
  });
  showTools(SKETCH_TOOLS, (tool) => {
    choose(tool);
    shape = undefined;
    [outline, marks].forEach((group) => group.clearLayers());
    ring.remove();
    list.clear();
    map.getContainer().classList.toggle('drawing', tool !== 'pan');
    [map.dragging, map.doubleClickZoom].forEach((handler) => (tool === 'pan' ? handler.enable() : handler.disable()));
  }, part('stage').appendChild(element('menu', {})));

  /** @type {() => Promise<void>} */
  async function refresh() {
    if (!shape || Date.now() - askedAt < REFRESH_MS) return;
    askedAt = Date.now();
    const hits = await list.ask(shape, shape.circle ? ` within ${(shape.circle.radius / 1000).toLocaleString('en', { maximumSignificantDigits: 3 })} km` : '');
    const colliders = await whole(hits);
    if (!shape || !map.getContainer().isConnected) return;
    show(outline, [shape]);
    show(marks, colliders.map((collider) => collider.shape));
  }

  return { refresh, click, close: list.clear };
}
