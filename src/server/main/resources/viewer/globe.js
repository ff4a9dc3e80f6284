// @ts-check
// The shapes of a geographic world as lines of longitude and latitude that a flat map can draw.

/** @typedef {[number, number]} Position */
/** @typedef {{rings: Position[][], filled: boolean, radius: number}} Figure */

export const METRES_A_DEGREE = (6371008.8 * Math.PI) / 180;
const RADIANS = Math.PI / 180;
const SIDES = 96;

/** The same meridian, on the copy of the map that is nearest to another. @type {(longitude: number, other: number) => number} */
export const near = (longitude, other) => longitude + 360 * Math.round((other - longitude) / 360);

/** Runs on past 180 in place of jumping. @type {(line: Position[]) => Position[]} */
function unwrapped(line) {
  let last = line[0][0];
  return line.map(([x, y]) => [(last = Math.abs(x - last) > 180 ? near(x, last) : x), y]);
}

/** Takes a closed ring on the sphere. One that goes around a pole is closed over it. @type {(ring: Position[], pole: number) => Position[]} */
export function flattened(ring, pole) {
  const line = unwrapped(ring);
  const [[start], [end]] = [line[0], line[line.length - 1]];
  return Math.abs(end - start) < 180 ? line : [...line, [end, pole], [start, pole]];
}

/** @type {(x: number, y: number, metres: number) => Position[][]} */
function circleRings(x, y, metres) {
  const degrees = Math.min(180, metres / METRES_A_DEGREE);
  if (degrees > 90) {
    // All of the globe but a smaller circle on the far side.
    const [hole] = circleRings(x + 180, -y, (180 - degrees) * METRES_A_DEGREE);
    const middle = (Math.min(...hole.map(([each]) => each)) + Math.max(...hole.map(([each]) => each))) / 2;
    return [corners({ minX: middle - 180, minY: -90, maxX: middle + 180, maxY: 90 }), hole];
  }
  const [sin, cos, out, back] = [Math.sin(y * RADIANS), Math.cos(y * RADIANS), Math.sin(degrees * RADIANS), Math.cos(degrees * RADIANS)];
  return [flattened(Array.from({ length: SIDES + 1 }, (_, side) => {
    const [north, east] = [Math.cos((2 * Math.PI * side) / SIDES) * out, Math.sin((2 * Math.PI * side) / SIDES) * out];
    return [x + Math.atan2(east, cos * back - sin * north) / RADIANS, Math.asin(Math.min(1, Math.max(-1, sin * back + cos * north))) / RADIANS];
  }), y < 0 ? -90 : 90)];
}

/** @type {(rect: Partial<import('./page.js').Rect>) => Position[]} */
function corners({ minX = 0, minY = 0, maxX = 0, maxY = 0 }) {
  const east = maxX < minX ? maxX + 360 : maxX;
  return [[minX, minY], [east, minY], [east, maxY], [minX, maxY]];
}

/** @type {(ring: {xy: number[]}) => Position[]} */
const positions = ({ xy }) => Array.from({ length: xy.length / 2 }, (_, i) => [xy[2 * i], xy[2 * i + 1]]);

/** An edge that is straight in latitude bends on the map, so a long one gets more vertices. @type {(line: Position[]) => Position[]} */
const bent = (line) => line.flatMap(([x, y], i) => {
  const [fromX, fromY] = line[Math.max(0, i - 1)];
  const steps = Math.max(1, Math.min(64, Math.ceil(4 * Math.min(Math.abs(x - fromX), Math.abs(y - fromY)))));
  return Array.from({ length: steps }, (_, step) => /** @type {Position} */ ([fromX + ((x - fromX) * (step + 1)) / steps, fromY + ((y - fromY) * (step + 1)) / steps]));
});

/** @type {(shape: Record<string, any>) => Figure[]} */
export function figuresOf({ point, circle, rect, polygon, area, path, compound }) {
  /** @type {(rings: Position[][]) => Figure} */
  const filled = (rings) => ({ rings, filled: true, radius: 0 });
  if (compound) return compound.parts.flatMap(figuresOf);
  if (point) return [{ rings: [[[point.x ?? 0, point.y ?? 0]]], filled: false, radius: 0 }];
  if (circle) return [filled(circleRings(circle.x ?? 0, circle.y ?? 0, circle.radius ?? 0))];
  if (path) return [{ rings: [bent(unwrapped(positions(path)))], filled: false, radius: path.radius ?? 0 }];
  if (rect) return [filled([corners(rect)])];
  /** @type {{outline: {xy: number[]}, holes?: {xy: number[]}[]}[]} */
  const parts = area?.parts ?? [{ outline: polygon }];
  return parts.map(({ outline, holes = [] }) => filled([outline, ...holes].map(positions).map((ring) => bent([...ring, ring[0]]))));
}

/** @type {(line: Position[]) => import('./page.js').Rect} */
export function boxOf(line) {
  const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  for (const [x, y] of line) {
    [box.minX, box.minY, box.maxX, box.maxY] = [Math.min(box.minX, x), Math.min(box.minY, y), Math.max(box.maxX, x), Math.max(box.maxY, y)];
  }
  return box;
}
