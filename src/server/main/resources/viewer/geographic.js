// A geographic world on a Leaflet map. Only map clusters, sums or a level of detail are sent.
import { addBaseMap } from './basemap.js';
import { survey } from './extent.js';
import { near } from './globe.js';
import { densityMap, heatMap } from './heat.js';
import { labelled, propertyNames } from './labels.js';
import { countOf, MANY_COLOURS, showLegend, showLoading } from './legend.js';
import { NO_ANSWER } from './link.js';
import { LIVE_LEGEND, liveLayer, MOST_LIVE } from './live.js';
import { call, colour, count, element, part, rect, sample, showTools } from './page.js';
import { mapProbe } from './probe.js';
import { showProblem } from './problems.js';
import { POINTS, vertexCache } from './vertices.js';
import { zoneLayers } from './zones.js';

/** Colours for fewer than 10, 100 and 1,000 points, and for more. */
const THEMES = {
  Ocean: ['#7ee0a8', '#5cc8ff', '#8fa8ff', '#c79bff'],
  Ember: ['#ffe29a', '#ffb454', '#ff8a5c', '#ff6384'],
  Plain: ['#dfe6f1', '#dfe6f1', '#dfe6f1', '#dfe6f1'],
};
const TOOLS = { greedy: 'Greedy', grid: 'Grid', density: 'Density', property: 'By property', heat: 'Heat map', dbscan: 'DBSCAN', live: 'Live' };
const REFRESH_MS = 5000;
const SIZES = ['under 10', '10 to 99', '100 to 999', '1,000 or more'];
const FAINT = '#4a5a75';

/** @type {(world: import('./page.js').World, memory: import('./memory.js').Memory, events: import('./events.js').EventList) => import('./page.js').View} */
export function geographicView(world, memory, events) {
  const stage = part('stage').appendChild(element('div', {}));
  const map = L.map(stage, { preferCanvas: true, attributionControl: false, zoomAnimation: false, zoomSnap: 0.25, minZoom: 1, maxZoom: 22 }).setView([20, 0], 2);
  // Leaflet would round each vertex to a pixel, which dents circles.
  map.latLngToLayerPoint = (place) => map.project(place).subtract(map.getPixelOrigin());
  const property = element('input', { placeholder: 'property', ariaLabel: 'Property to group by' });
  const summed = element('input', { placeholder: 'weight', ariaLabel: 'Property to sum', title: 'A property to sum in place of the weight' });
  const theme = element('select', { ariaLabel: 'Colours' }, ...Object.keys(THEMES).map((name) => element('option', {}, name)));
  const size = element('input', { type: 'range', min: 0, max: 14, value: 7, ariaLabel: 'Marker growth', title: 'Marker growth by count' });
  let [tool, drawn, drawnAt, fitted, based] = [memory.recall('tool') ?? 'greedy', L.layerGroup(), 0, Boolean(memory.recall('map')), false];
  if (fitted) map.setView(...memory.recall('map'), { animate: false });
  const fetchWhole = vertexCache(world.name);
  const zones = zoneLayers(world.name, map, fetchWhole);
  const live = liveLayer(world.name, map, events);
  const probe = mapProbe(world.name, map);
  const fitter = element('button', { name: 'fit', title: 'Show all of the data' }, 'Fit');
  let failure;
  let zoneCount = '';
  const onMap = (x, y) => [y, near(x, map.getCenter().lng)];
  const outdate = () => {
    drawnAt = 0;
    showLoading(true);
  };
  const sizeLegend = () => ({ title: 'Points in a marker', entries: theme.value === 'Plain' ? [] : SIZES.map((label, i) => [THEMES[theme.value][i], label]) });
  const zoneLegend = () => ({ title: 'Zones', entries: zoneCount ? [[MANY_COLOURS, 'colours only tell them apart']] : [] });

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
      if (collider) probe.click({ x, y }).then(() => showProblem('click'), (error) => showProblem('click', error));
      else if (tool === 'greedy' || tool === 'grid') map.setView(onMap(x, y), expansionZoom);
      else map.fitBounds([onMap(minX, minY), [maxY, onMap(minX, minY)[1] + maxX - minX + (maxX < minX ? 360 : 0)]], { maxZoom: 16, padding: [24, 24] });
    });
  }

  /** @typedef {(bounds: import('./page.js').Rect, pixel: number) => Promise<[object[], string, ...import('./legend.js').Legend[]]>} Layers */

  /** @type {Layers} */
  async function clusters(bounds, pixel) {
    if (tool === 'property' && !property.value) {
      const names = await propertyNames(world.name, bounds);
      return [[], names.length ? `Name the property to group by: ${names.slice(0, 8).join(', ')}${names.length > 8 ? ' and others' : ''}` : 'No properties in view'];
    }
    const levels = tool === 'property' ? [{ property: property.value }] : [];
    // A value's cluster stands at the middle of its points, so those out of view would draw it away.
    const region = tool === 'property' ? { rect: bounds } : undefined;
    const options = { method: `MAP_CLUSTER_METHOD_${tool.toUpperCase()}`, extent: 256, radius: 50, levels, maxStalenessSeconds: 10,
      countBy: levels.map((level) => level.property), selection: { region, filter: POINTS }, maxZoom: region && 24 };
    const zoom = Math.floor(map.getZoom());
    const [{ clusters: found = [] }, land, [shapes]] = await Promise.all([
      call('ClusteringService/GetMapClusters', { world: world.name, bounds: region ? undefined : bounds, zoom, options }), sample(world, bounds, 10 * pixel, POINTS), outlines(bounds)]);
    const largest = found.toSorted((a, b) => b.count - a.count).slice(0, 1500);
    const total = found.reduce((sum, each) => sum + Number(each.count), 0);
    const markers = (tool === 'property' ? labelled(map, largest, property.value) : largest).map(marker);
    return [[...shapes, ...dots(total && !shapes.length ? land : [], () => FAINT, 1.3), ...markers],
      `${count(total, 'point')} in ${count(found.length, 'marker')}${found.length > largest.length ? `, the largest ${count(largest.length, 'marker')} drawn` : ''}${zoneCount} · zoom ${zoom}`,
      sizeLegend(), zoneLegend(), { title: 'Under them', entries: total && !shapes.length ? [[FAINT, 'a sample of the points']] : [] }];
  }

  /** @type {Layers} */
  async function outlines(bounds) {
    const [shapes, all] = await zones(bounds);
    zoneCount = shapes.length ? ` · ${countOf(shapes.length, all, 'zone')}` : '';
    return [shapes, '', LIVE_LEGEND, zoneLegend()];
  }

  const heat = (bounds, pixel) => heatMap(world.name, bounds, pixel, summed.value);
  const density = async (bounds, pixel) => [...await densityMap(world.name, bounds, pixel, marker), sizeLegend()];

  /** @type {Layers} */
  async function dbscan(bounds, pixel) {
    const eps = 8 * map.distance(map.getCenter(), [map.getCenter().lat, map.getCenter().lng + pixel]);
    const [pages, points] = await Promise.all([
      call('ClusteringService/Dbscan', { world: world.name, eps, minPoints: 5, selection: { region: { rect: bounds }, filter: POINTS } }), sample(world, bounds, 6 * pixel, POINTS)]);
    const labels = new Map(pages.flatMap(({ ids = [], clusters: numbers }) => ids.map((id, i) => [id, numbers[i]])));
    const found = new Set([-1, ...labels.values()]).size - 1;
    return [dots(points, (id) => (labels.get(id) >= 0 ? colour(labels.get(id)) : FAINT), 2.5),
      `${countOf(points.length, labels.size, 'point', 'a sample of')} · ${count(found, 'DBSCAN cluster')} · eps ${(eps / 1000).toLocaleString('en', { maximumSignificantDigits: 3 })} km, at least 5 points`,
      { title: 'Points', entries: [[MANY_COLOURS, 'a colour for each cluster'], [FAINT, 'noise']] }];
  }

  /** @type {() => Promise<void>} */
  async function fit() {
    const { box, centres, zoned } = await survey(world, fetchWhole);
    if (!stage.isConnected) return;
    if (!memory.recall('tool') && !based && zoned && centres <= MOST_LIVE) part('tools').querySelector('[data-tool=live]').click();
    if (box) map.fitBounds([[box.minY, box.minX], [box.maxY, box.maxX]], { maxZoom: 14, padding: [24, 24], animate: false });
    fitted = true;
    if (box) keepPlace();
  }

  /** @type {(bounds: import('./page.js').Rect) => Promise<void>} */
  async function redraw(bounds) {
    const asked = tool;
    const [layers, summary, ...legends] = await ({ heat, density, dbscan, live: outlines }[tool] ?? clusters)(bounds, 360 / 256 / 2 ** map.getZoom());
    if (!stage.isConnected || asked !== tool) return;
    drawn.remove();
    drawn = L.layerGroup(layers).addTo(map);
    showLegend(...legends);
    if (tool === 'live') return;
    part('summary').textContent = summary;
  }

  /** @type {() => Promise<void>} */
  async function refresh() {
    if (!fitted) await fit();
    if (!based) await addBaseMap(map);
    based = true;
    if (!stage.isConnected) return;
    const [seen, middle] = [map.getBounds(), map.getCenter().lng];
    const bounds = { minX: Math.max(middle - 180, seen.getWest()), minY: seen.getSouth(), maxX: Math.min(middle + 180, seen.getEast()), maxY: seen.getNorth() };
    if (Date.now() - drawnAt >= REFRESH_MS) {
      drawnAt = Date.now();
      failure = await redraw(bounds).catch((error) => error);
    }
    const start = Date.now();
    const summary = tool === 'live' && await live.refresh(bounds);
    if (!stage.isConnected) return;
    if (tool !== 'live') live.clear();
    else if (summary) part('summary').textContent = summary + zoneCount;
    if (drawnAt) showLoading(false);
    if (failure?.cause === NO_ANSWER) drawnAt = 0;
    await probe.refresh();
    view.pause = Math.max(failure ? 1000 : 100, Date.now() - start);
    if (failure) throw failure;
  }

  /** @type {() => void} */
  function keepPlace() {
    memory.keep('map', [map.getCenter(), map.getZoom()]);
  }

  /** @type {() => void} */
  function showControls() {
    events.show(tool === 'live');
    [property.hidden, summed.hidden] = [tool !== 'property', tool !== 'heat'];
    theme.hidden = size.hidden = ['heat', 'dbscan', 'live'].includes(tool);
    map.invalidateSize();
  }

  map.on('moveend', () => {
    if (fitted) keepPlace();
    outdate();
  });
  new ResizeObserver(() => stage.isConnected && map.invalidateSize()).observe(stage);
  showTools(TOOLS, (chosen) => {
    tool = chosen;
    memory.keep('tool', tool);
    showControls();
    outdate();
  }, part('tools'), tool);
  part('tools').appendChild(fitter).onclick = () => { fitted = false; };
  for (const [name, control] of Object.entries({ property, summed, theme, size })) {
    control.value = memory.recall(name) ?? control.value;
    part('tools').appendChild(control).onchange = () => {
      memory.keep(name, control.value);
      outdate();
    };
  }
  showControls();
  const view = {
    refresh,
    pause: 100,
    close() {
      probe.close();
      map.remove();
    },
  };
  return view;
}
