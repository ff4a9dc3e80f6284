// A geographic world on a Leaflet map. Only map clusters, sums or a level of detail are sent.
import { call, colour, count, element, part, rect, sample, showDetails, showTools } from './page.js';
import { zoneLayers } from './zones.js';

/** Colours for fewer than 10, 100 and 1,000 points, and for more. */
const THEMES = {
  Ocean: ['#7ee0a8', '#5cc8ff', '#8fa8ff', '#c79bff'],
  Ember: ['#ffe29a', '#ffb454', '#ff8a5c', '#ff6384'],
  Plain: ['#dfe6f1', '#dfe6f1', '#dfe6f1', '#dfe6f1'],
};
const TOOLS = { greedy: 'Greedy', grid: 'Grid', density: 'Density', property: 'By property', heat: 'Heat map', dbscan: 'DBSCAN' };
const REFRESH_MS = 5000;

/** @type {(world: import('./page.js').World) => import('./page.js').View} */
export function geographicView(world) {
  const stage = part('stage').appendChild(element('div', {}));
  const map = L.map(stage, { preferCanvas: true, attributionControl: false, zoomAnimation: false, minZoom: 1, maxZoom: 22 }).setView([20, 0], 2);
  const property = element('input', { placeholder: 'property', ariaLabel: 'Property', hidden: true });
  const theme = element('select', { ariaLabel: 'Colours' }, ...Object.keys(THEMES).map((name) => element('option', {}, name)));
  const size = element('input', { type: 'range', min: 0, max: 14, value: 7, ariaLabel: 'Marker growth', title: 'Marker growth by count' });
  let [tool, drawn, drawnAt, fitted] = ['greedy', L.layerGroup(), 0, false];
  const zones = zoneLayers(world.name, map);
  const outdate = () => { drawnAt = 0; };

  /** @type {(points: [string, number, number][], colourOf: (id: string) => string, radius: number) => object[]} */
  const dots = (points, colourOf, radius) => points.map(([id, x, y]) =>
    L.circleMarker([y, x], { radius, stroke: false, fillColor: colourOf(id), fillOpacity: 1, interactive: false }));

  /** @type {(cluster: Record<string, any>) => object} */
  function marker({ x = 0, y = 0, count: points, collider, expansionZoom }) {
    const side = collider ? 9 : 20 + size.value * Math.log10(points);
    const label = element('span', {}, collider ? '' : Intl.NumberFormat('en', { notation: 'compact' }).format(points));
    label.style.background = THEMES[theme.value][Math.min(3, Math.floor(Math.log10(points)))];
    const icon = L.divIcon({ html: label, iconSize: [side, side], className: collider ? 'lone' : `cluster${points >= 100 ? ' large' : ''}` });
    return L.marker([y, x], { icon }).on('click', () => (collider
      ? showDetails(collider.key ?? collider.id, [['at', `${x}, ${y}`], ...Object.entries(collider.properties ?? {})])
      : map.setView([y, x], expansionZoom)));
  }

  /** @typedef {(bounds: import('./page.js').Rect, pixel: number) => Promise<[object[], string]>} Layers */

  /** @type {Layers} */
  async function clusters(bounds, pixel) {
    if (tool === 'property' && !property.value) return [[], 'Name the property to group by'];
    const levels = tool === 'property' ? [{ property: property.value }] : [];
    const options = { method: `MAP_CLUSTER_METHOD_${tool.toUpperCase()}`, extent: 256, radius: tool === 'density' ? 12 : 50, levels, maxStalenessSeconds: 10,
      selection: { filter: { kinds: ['SHAPE_KIND_POINT'] } } };
    const [{ clusters: found = [] }, land, shapes] = await Promise.all([
      call('ClusteringService/GetMapClusters', { world: world.name, bounds, zoom: map.getZoom(), options }), sample(world, bounds, 10 * pixel), zones(bounds)]);
    const largest = found.toSorted((a, b) => b.count - a.count).slice(0, 1500);
    const total = found.reduce((sum, each) => sum + Number(each.count), 0);
    const zoned = shapes.length ? ` · ${count(shapes.length, 'zone')}` : '';
    return [[...shapes, ...dots(total ? land : [], () => '#4a5a75', 1.3), ...largest.map(marker)], `${count(total, 'point')} in ${count(found.length, 'marker')}${zoned} · zoom ${map.getZoom()}`];
  }

  /** @type {Layers} */
  async function heat(bounds) {
    const [columns, rows] = [110, 80];
    const { sums } = await call('ClusteringService/GetHeatMap', { world: world.name, bounds, columns, rows, property: property.value });
    const most = Math.max(...sums);
    const corner = (column, row) => [bounds.minY + (row * (bounds.maxY - bounds.minY)) / rows, bounds.minX + (column * (bounds.maxX - bounds.minX)) / columns];
    const squares = sums.flatMap((sum, i) => {
      const [column, row, share] = [i % columns, Math.floor(i / columns), Math.log1p(sum) / Math.log1p(most)];
      const style = { stroke: false, fillColor: `hsl(${260 + 150 * share} 90% ${35 + 30 * share}%)`, fillOpacity: 0.9, interactive: false };
      return sum > 0 ? [L.rectangle([corner(column, row), corner(column + 1, row + 1)], style)] : [];
    });
    return [squares, `${most.toLocaleString('en')} in the fullest square`];
  }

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

  /** Starts on the middle of the data, without its outliers. @type {() => Promise<void>} */
  async function fit() {
    const hits = await sample(world, rect(world.bounds), 360 / 2 ** 16 * (Number((await call('WorldService/GetWorld', { name: world.name })).colliderCount ?? 0) > 5000 ? 64 : 1));
    const span = (axis) => hits.map((point) => point[axis]).sort((a, b) => a - b).slice(Math.floor(hits.length / 50), Math.ceil(hits.length * 0.98));
    const [xs, ys] = [span(1), span(2)];
    if (hits.length && stage.isConnected) map.fitBounds([[ys[0], xs[0]], [ys.at(-1), xs.at(-1)]], { maxZoom: 14, padding: [40, 40] });
    const { mapTiles } = await (await fetch('viewer/settings.json')).json();
    if (mapTiles) L.tileLayer(mapTiles, { maxZoom: 22 }).addTo(map);
    fitted = true;
  }

  /** @type {() => Promise<void>} */
  async function refresh() {
    if (!fitted) await fit();
    if (Date.now() - drawnAt < REFRESH_MS || !stage.isConnected) return;
    drawnAt = Date.now();
    const seen = map.getBounds();
    const bounds = { minX: Math.max(-180, seen.getWest()), minY: seen.getSouth(), maxX: Math.min(180, seen.getEast()), maxY: seen.getNorth() };
    const [layers, summary] = bounds.minX < bounds.maxX ? await ({ heat, dbscan }[tool] ?? clusters)(bounds, 360 / 256 / 2 ** map.getZoom()) : [[], ''];
    if (!stage.isConnected) return;
    drawn.remove();
    drawn = L.layerGroup(layers).addTo(map);
    part('summary').textContent = summary;
  }

  map.on('moveend', outdate);
  showTools(TOOLS, (chosen) => {
    tool = chosen;
    property.hidden = !['property', 'heat'].includes(tool);
    outdate();
  });
  for (const control of [property, theme, size]) part('tools').appendChild(control).onchange = outdate;
  return { refresh, pause: 100, close: () => map.remove() };
}
