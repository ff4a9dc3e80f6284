// @ts-check
// A region that the user draws on the map, and its hits.
import { nameOf, showWhatIsAt } from './details.js';
import { near } from './globe.js';
import { call, count, element, part, showDetails, showTools } from './page.js';
import { sketch, SKETCH_TOOLS } from './sketch.js';
import { layersOf, metresAPixel } from './zones.js';

const COLOUR = '#7ee0a8';
const MOST_MARKED = 500;
const MOST_LISTED = 50;
const REFRESH_MS = 500;

/** The map repeats sideways, and a query's longitudes do not. @type {(xy: number[]) => number[]} */
const homed = (xy) => xy.map((value, i) => (i % 2 ? value : value + near(xy[0], 0) - xy[0]));

/** @type {(world: string, map: L.Map) => () => Promise<void>} gives the way to refresh it */
export function mapProbe(world, map) {
  map.createPane('probe').style.zIndex = '550';
  const renderer = L.canvas({ pane: 'probe' });
  const [outline, marks] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
  /** @type {Record<string, any> | undefined} */
  let shape;
  let askedAt = 0;

  /** @type {(group: L.LayerGroup, shapes: Record<string, any>[]) => void} */
  function show(group, shapes) {
    group.clearLayers();
    shapes.flatMap((each) => layersOf(map, each, { color: COLOUR, renderer })).forEach((layer) => group.addLayer(layer));
  }

  const choose = sketch(map.getContainer(), {
    place(event) {
      const { lng, lat } = map.mouseEventToLatLng(event);
      return { x: lng, y: lat };
    },
    circle: (from, to) => ({ circle: { ...from, radius: map.distance([from.y, from.x], [to.y, to.x]) } }),
    box: (a, b) => ({ rect: { minX: Math.min(a.x, b.x), minY: Math.min(a.y, b.y), maxX: Math.max(a.x, b.x), maxY: Math.max(a.y, b.y) } }),
    click: (at) => showWhatIsAt(world, { ...at, radius: 6 * metresAPixel(map, at.y) }),
    drawn(drawn) {
      const [[kind, { xy }]] = Object.entries(drawn);
      [shape, askedAt] = [xy ? { [kind]: { xy: homed(xy) } } : drawn, 0];
      show(outline, [shape]);
    },
  });
  showTools(SKETCH_TOOLS, (tool) => {
    choose(tool);
    shape = undefined;
    [outline, marks].forEach((group) => group.clearLayers());
    part('details').replaceChildren();
    map.getContainer().classList.toggle('drawing', tool !== 'pan');
    [map.dragging, map.doubleClickZoom].forEach((handler) => (tool === 'pan' ? handler.enable() : handler.disable()));
  }, part('stage').appendChild(element('menu', {})));

  return async () => {
    if (!shape || Date.now() - askedAt < REFRESH_MS) return;
    const start = Date.now();
    const queries = [{ intersect: shape, detail: 'DETAIL_COUNT' }, { intersect: shape, detail: 'DETAIL_HITS', limit: MOST_MARKED }];
    /** @type {[{count?: string}, {hits?: import('./vertices.js').Hit[]}]} */
    const [all, { hits = [] }] = (await call('ColliderService/Query', { world, queries })).results;
    askedAt = start;
    if (!shape || !map.getContainer().isConnected) return;
    show(outline, [shape]);
    show(marks, hits.map(({ collider }) => collider.shape).filter(({ point }) => point));
    const radius = shape.circle ? ` within ${(shape.circle.radius / 1000).toLocaleString('en', { maximumSignificantDigits: 3 })} km` : '';
    showDetails(count(all.count, 'hit') + radius, hits.slice(0, MOST_LISTED).map(({ collider }) =>
      [nameOf(collider), collider.properties?.name ?? Object.keys(collider.shape)[0]]));
  };
}
