// @ts-check
// The heat map and the density view. Both cost the same for any number of points.
import { METRES_A_DEGREE } from './globe.js';
import { countOf } from './legend.js';
import { call, count } from './page.js';
import { POINTS } from './vertices.js';

/** @typedef {import('./page.js').Rect} Rect */
/** @typedef {{column: number, row: number, points: number, sum: number, box: Rect}} Square */
/** @typedef {[layers: L.Layer[], summary: string, ...legends: import('./legend.js').Legend[]]} Picture */

const SQUARE_PIXELS = 6;
const MOST_A_SIDE = 250;
const MOST_MARKERS = 60;
/** The share of the occupied squares that count as dense. */
const DENSE = 1 / 3;

const short = Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 2 }).format;
const ramp = (/** @type {number} */ share) => `hsl(${260 + 150 * share} 90% ${48 + 17 * share}%)`;
const cos = (/** @type {Rect} */ { minY, maxY }) => Math.cos(((minY + maxY) * Math.PI) / 360);

/** The squares that hold anything. @type {(world: string, bounds: Rect, pixel: number, property: string) => Promise<Square[]>} */
async function squaresIn(world, bounds, pixel, property) {
  const { minX, minY, maxX, maxY } = bounds;
  const [columns, rows] = [maxX - minX, (maxY - minY) / cos(bounds)].map((side) => Math.min(MOST_A_SIDE, Math.ceil(side / pixel / SQUARE_PIXELS)));
  const [width, height] = [(maxX - minX) / columns, (maxY - minY) / rows];
  /** @type {{counts: string[], sums: number[]}} */
  const { counts, sums } = await call('ClusteringService/GetHeatMap', { world, bounds, columns, rows, property, selection: { filter: POINTS } });
  return counts.flatMap((points, i) => {
    if (points === '0') return [];
    const [column, row] = [i % columns, Math.floor(i / columns)];
    const [x, y] = [minX + column * width, minY + row * height];
    return [{ column, row, points: Number(points), sum: sums[i], box: { minX: x, minY: y, maxX: x + width, maxY: y + height } }];
  });
}

/** Colours by the logarithm, unless a value is negative. @type {(squares: Square[], values: number[], title: string) => [L.Layer[], import('./legend.js').Legend]} */
function shade(squares, values, title) {
  const sorted = values.toSorted((a, b) => a - b);
  const [scale, back] = sorted[0] < 0 ? [Number, Number] : [Math.log, Math.exp];
  const usable = sorted[0] < 0 ? sorted : sorted.filter((value) => value > 0);
  // The lowest tenth share a colour, so that a few tiny values do not use up the scale.
  const [low, high] = [usable[Math.floor(usable.length / 10)] ?? 0, usable[usable.length - 1] ?? 0].map((value) => scale(value));
  const layers = squares.map(({ box }, i) => L.rectangle([[box.minY, box.minX], [box.maxY, box.maxX]],
    { stroke: false, fillColor: ramp(high > low ? Math.max(0, (scale(values[i]) - low) / (high - low)) : Number(scale(values[i]) >= high)), fillOpacity: 0.9, interactive: false }));
  const steps = high > low ? [0, 0.25, 0.5, 0.75, 1] : sorted.slice(0, 1).map(() => 1);
  return [layers, { title, entries: steps.map((share) => [ramp(share), short(back(high > low ? low + share * (high - low) : high))]) }];
}

/** @type {(world: string, bounds: Rect, pixel: number, property: string) => Promise<Picture>} */
export async function heatMap(world, bounds, pixel, property) {
  const squares = await squaresIn(world, bounds, pixel, property);
  const sums = squares.map(({ sum }) => sum);
  const [layers, legend] = shade(squares, sums, property ? `Sum of ${property} in a square` : 'Weight in a square');
  const summary = sums.length ? `${count(squares.reduce((sum, { points }) => sum + points, 0), 'point')} · ${sums.reduce((a, b) => Math.max(a, b)).toLocaleString('en')} in the fullest square`
    : `No point in view${property && ` has a number as ${property}`}`;
  return [layers, summary, legend];
}

/** With a fixed threshold, DBSCAN would chain whole continents into one region. @type {(squares: Square[]) => number} */
function threshold(squares) {
  const points = new Map(squares.map((square) => [`${square.column} ${square.row}`, square.points]));
  const crowds = squares.map(({ column, row }) => [-1, 0, 1].flatMap((dx) => [-1, 0, 1].map((dy) => points.get(`${column + dx} ${row + dy}`) ?? 0))
    .reduce((a, b) => a + b));
  return Math.max(3, crowds.sort((a, b) => b - a)[Math.floor(DENSE * crowds.length)]);
}

/** DBSCAN over the squares, weighted by their points. @type {(squares: Square[]) => Promise<{x: number, y: number, count: number, bounds: Rect}[]>} */
async function denseRegions(squares) {
  const vectors = { dimensions: 2, coordinates: squares.flatMap(({ column, row }) => [column, row]), weights: squares.map(({ points }) => points) };
  /** @type {{summaries?: {weight: number, centroid: number[], bounds: Partial<Rect>}[]}[]} */
  const pages = await call('ClusteringService/Dbscan', { vectors, eps: 1.5, minPoints: threshold(squares), weighted: true, summaries: true });
  const [{ column, row, box }] = squares;
  const x = (at = 0, within = 0.5) => box.minX + (at - column + within) * (box.maxX - box.minX);
  const y = (at = 0, within = 0.5) => box.minY + (at - row + within) * (box.maxY - box.minY);
  return pages.flatMap(({ summaries = [] }) => summaries).map(({ weight, centroid, bounds }) => ({
    x: x(centroid[0]), y: y(centroid[1]), count: weight,
    bounds: { minX: x(bounds.minX, 0), minY: y(bounds.minY, 0), maxX: x(bounds.maxX, 1), maxY: y(bounds.maxY, 1) },
  }));
}

/** @type {(world: string, bounds: Rect, pixel: number, marker: (region: object) => L.Layer) => Promise<Picture>} */
export async function densityMap(world, bounds, pixel, marker) {
  const squares = await squaresIn(world, bounds, pixel, '');
  const areas = squares.map(({ box }) => (box.maxX - box.minX) * (box.maxY - box.minY) * cos(box) * (METRES_A_DEGREE / 1000) ** 2);
  const unit = areas[0] > 100 ? 10_000 : 1;
  const [layers, legend] = shade(squares, squares.map(({ points }, i) => (unit * points) / areas[i]), `Points in ${unit.toLocaleString('en')} km²`);
  const regions = squares.length ? await denseRegions(squares) : [];
  const markers = regions.toSorted((a, b) => b.count - a.count).slice(0, MOST_MARKERS).map(marker);
  const total = squares.reduce((sum, { points }) => sum + points, 0);
  return [[...layers, ...markers], `${count(total, 'point')} · ${countOf(markers.length, regions.length, 'dense region', 'the largest')}`, legend];
}
