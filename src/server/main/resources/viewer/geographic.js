// A geographic world on a Leaflet map. Only map clusters, sums or a level of detail are sent.
import { addBaseMap } from './basemap.js';
import { showWhatIsAt } from './details.js';
import { survey } from './extent.js';
import { near } from './globe.js';
import { densityMap, heatMap } from './heat.js';
import { labelled, propertyNames } from './labels.js';
import { showLegend } from './legend.js';
import { liveLayer, MOST_LIVE } from './live.js';
import { call, colour, count, element, part, rect, sample, showTools } from './page.js';
import { mapProbe } from './probe.js';
import { showProblem } from './problems.js';
import { vertexCache } from './vertices.js';
import { metresAPixel, MOST_ZONES, zoneLayers } from './zones.js';

/** Colours for fewer than 10, 100 and 1,000 points, and for more. */
const THEMES = {
  Ocean: ['#7ee0a8', '#5cc8ff', '#8fa8ff', '#c79bff'],
  Ember: ['#ffe29a', '#ffb454', '#ff8a5c', '#ff6384'],
  Plain: ['#dfe6f1', '#dfe6f1', '#dfe6f1', '#dfe6f1'],
};
const TOOLS = { greedy: 'Greedy', grid: 'Grid', density: 'Density', property: 'By property', heat: 'Heat map', dbscan: 'DBSCAN', live: 'Live' };
const REFRESH_MS = 5000;

/** @type {(world: import('./page.js').World, events: import('./events.js').EventList) => import('./page.js').View} */
export function geographicView(world, events) {
  const stage = part('stage').appendChild(element('div', {}));
  const map = L.map(stage, { preferCanvas: true, attributionControl: false, zoomAnimation: false, zoomSnap: 0.25, minZoom: 1, maxZoom: 22 }).setView([20, 0], 2);
  const property = element('input', { placeholder: 'property', ariaLabel: 'Property', hidden: true });
  const theme = element('select', { ariaLabel: 'Colours' }, ...Object.keys(THEMES).map((name) => element('option', {}, name)));
  const size = element('input', { type: 'range', min: 0, max: 14, value: 7, ariaLabel: 'Marker growth', title: 'Marker growth by count' });
  let [tool, drawn, drawnAt, fitted, based] = ['greedy', L.layerGroup(), 0, false, false];
  const fetchWhole = vertexCache(world.name);
  const zones = zoneLayers(map, fetchWhole);
  const live = liveLayer(world.name, map, events);
  const refreshProbe = mapProbe(world.name, map);
  const fitter = element('button', { title: 'Show all of the data' }, 'Fit');
  let failure;
  let zoneCount = '';
  const onMap = (x, y) => [y, near(x, map.getCenter().lng)];
  const outdate = () => { drawnAt = 0; };

  /** @type {(points: [string, number, number][], colourOf: (id: string) => string, radius: number) => object[]} */
  const dots = (points, colourOf, radius) => points.map(([id, x, y]) =>
    L.circleMarker(onMap(x, y), { radius, stroke: false, fillColor: colourOf(id), fillOpacity: 1, interactive: false }));

  /** @type {(cluster: Record<string, any>) => object} */
  function marker({ x = 0, y = 0, count: points, collider, expansionZoom, bounds, title, caption }) {
    const small = collider || (title && !caption);
    const side = small ? 9 : 20 + size.value * Math.log10(points);
    const label = element('span', {}, small ? '' : Intl.NumberFormat('en', { notation: 'compact' }).format(points));
    label.style.background = THEMES[theme.value][Math.min(3, Math.floor(Math.log10(points)))];
    const html = element('div', {}, label, ...(caption ? [element('b', {}, caption)] : []));
    const icon = L.divIcon({ html, iconSize: [side, side], className: collider ? 'lone' : `cluster${points >= 100 ? ' large' : ''}` });
    const { minX, minY, maxX, maxY } = rect(bounds);
    const zIndexOffset = (caption ? 1e5 : 0) + Math.round(1000 * Math.log10(points));
    return L.marker(onMap(x, y), { icon, title, zIndexOffset }).on('click', () => {
      if (collider) showWhatIsAt(world.name, { x, y, radius: metresAPixel(map, y) }).catch((error) => showProblem('click', error));
      else if (tool === 'greedy' || tool === 'grid') map.setView(onMap(x, y), expansionZoom);
      else map.fitBounds([onMap(minX, minY), [maxY, onMap(minX, minY)[1] + maxX - minX]], { maxZoom: 16 });
    });
  }

  /** @typedef {(bounds: import('./page.js').Rect, pixel: number) => Promise<[object[], string, import('./legend.js').Legend?]>} Layers */

  /** @type {Layers} */
  async function clusters(bounds, pixel) {
    if (tool === 'property') {
      const names = await propertyNames(world.name, bounds);
      if (!names.includes(property.value)) return [[], names.length ? `Name the property to group by: ${names.slice(0, 5).join(', ')}` : 'No properties in view'];
    }
    const levels = tool === 'property' ? [{ property: property.value }] : [];
    const options = { method: `MAP_CLUSTER_METHOD_${tool.toUpperCase()}`, extent: 256, radius: 50, levels, maxStalenessSeconds: 10,
      countBy: levels.map((level) => level.property), selection: { filter: { kinds: ['SHAPE_KIND_POINT'] } } };
    const zoom = Math.round(map.getZoom());
    const [{ clusters: found = [] }, land, [shapes]] = await Promise.all([
      call('ClusteringService/GetMapClusters', { world: world.name, bounds, zoom, options }), sample(world, bounds, 10 * pixel), outlines(bounds)]);
    const largest = found.toSorted((a, b) => b.count - a.count).slice(0, 1500);
    const total = found.reduce((sum, each) => sum + Number(each.count), 0);
    const markers = (tool === 'property' ? labelled(map, largest, property.value) : largest).map(marker);
    return [[...shapes, ...dots(total && !shapes.length ? land : [], () => '#4a5a75', 1.3), ...markers],
      `${count(total, 'point')} in ${count(found.length, 'marker')}${zoneCount} · zoom ${zoom}`];
  }

  /** @type {Layers} */
  async function outlines(bounds) {
    const shapes = await zones(bounds);
    zoneCount = shapes.length ? ` · ${shapes.length < MOST_ZONES ? '' : 'the first '}${count(shapes.length, 'zone')}` : '';
    return [shapes, ''];
  }

  const heat = (bounds, pixel) => heatMap(world.name, bounds, pixel, property.value);
  const density = (bounds, pixel) => densityMap(world.name, bounds, pixel, marker);

  /** @type {Layers} */
  async function dbscan(bounds, pixel) {
    const eps = 8 * map.distance(map.getCenter(), [map.getCenter().lat, map.getCenter().lng + pixel]);
    const [pages, points] = await Promise.all([
      call('ClusteringService/Dbscan', { world: world.name, eps, minPoints: 5, selection: { region: { rect: bounds } } }), sample(world, bounds, 6 * pixel)]);
    const labels = new Map(pages.flatMap(({ ids, clusters: numbers }) => ids.map((id, i) => [id, numbers[i]])));
    const found = new Set([-1, ...labels.values()]).size - 1;
    return [dots(points, (id) => (labels.get(id) >= 0 ? colour(labels.get(id)) : '#4a5a75'), 2.5),
      `${count(found, 'DBSCAN cluster')} · eps ${(eps / 1000).toPrecision(3)} km, 5 points`];
  }

  /** @type {() => Promise<void>} */
  async function fit() {
    const { box, centres, zoned } = await survey(world, fetchWhole);
    if (!stage.isConnected) return;
    if (!based && zoned && centres <= MOST_LIVE) part('tools').querySelector('[data-tool=live]').click();
    if (box) map.fitBounds([[box.minY, box.minX], [box.maxY, box.maxX]], { maxZoom: 14, padding: [24, 24], animate: false });
    if (!based) await addBaseMap(map);
    [fitted, based] = [true, true];
  }

  /** @type {(bounds: import('./page.js').Rect) => Promise<void>} */
  async function redraw(bounds) {
    const asked = tool;
    const [layers, summary, legend] = await ({ heat, density, dbscan, live: outlines }[tool] ?? clusters)(bounds, 360 / 256 / 2 ** map.getZoom());
    if (!stage.isConnected || asked !== tool) return;
    drawn.remove();
    drawn = L.layerGroup(layers).addTo(map);
    if (tool === 'live') return;
    live.clear();
    part('summary').textContent = summary;
    showLegend(legend);
  }

  /** @type {() => Promise<void>} */
  async function refresh() {
    if (!fitted) await fit();
    if (!stage.isConnected) return;
    const [seen, middle] = [map.getBounds(), map.getCenter().lng];
    const bounds = { minX: Math.max(middle - 180, seen.getWest()), minY: seen.getSouth(), maxX: Math.min(middle + 180, seen.getEast()), maxY: seen.getNorth() };
    if (Date.now() - drawnAt >= REFRESH_MS) {
      drawnAt = Date.now();
      failure = await redraw(bounds).catch((error) => error);
    }
    const start = Date.now();
    const summary = tool === 'live' && await live.refresh(bounds);
    if (summary) part('summary').textContent = summary + zoneCount;
    await refreshProbe();
    view.pause = Math.max(100, Date.now() - start);
    if (failure) throw failure;
  }

  map.on('moveend', outdate);
  new ResizeObserver(() => stage.isConnected && map.invalidateSize()).observe(stage);
  showTools(TOOLS, (chosen) => {
    tool = chosen;
    events.show(tool === 'live');
    map.invalidateSize();
    property.hidden = !['property', 'heat'].includes(tool);
    theme.hidden = size.hidden = ['heat', 'dbscan', 'live'].includes(tool);
    outdate();
  });
  for (const control of [property, theme, size]) part('tools').appendChild(control).onchange = outdate;
  part('tools').appendChild(fitter).onclick = () => { fitted = false; };
  const view = { refresh, pause: 100, close: () => map.remove() };
  return view;
}
