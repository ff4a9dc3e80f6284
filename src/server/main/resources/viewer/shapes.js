import { rect } from './page.js';

/**
 * Adds a shape from the API to the canvas's path, in the world's units.
 * @param {CanvasRenderingContext2D} pen
 * @param {Record<string, any>} shape
 * @param {number} pixel the size of one pixel
 */
export function trace(pen, shape, pixel) {
  const [[kind, given]] = Object.entries(shape);
  const { x = 0, y = 0, radius = 0, x1 = 0, y1 = 0, x2 = 0, y2 = 0, axisX = 0, axisY = 0, halfWidth = 0, halfHeight = 0 } = given;
  const ring = (corners) => [...corners, corners[0]].forEach((corner, i) => (i ? pen.lineTo(...corner) : pen.moveTo(...corner)));
  const cornersOf = ({ xy }) => xy.flatMap((value, i) => (i % 2 ? [] : [[value, xy[i + 1]]]));
  if (kind === 'point' || kind === 'circle') {
    const size = Math.max(radius, 1.5 * pixel);
    pen.moveTo(x + size, y);
    pen.arc(x, y, size, 0, 2 * Math.PI);
  } else if (kind === 'rect') {
    const { minX, minY, maxX, maxY } = rect(given);
    pen.rect(minX, minY, maxX - minX, maxY - minY);
  } else if (kind === 'box') {
    ring([[1, 1], [-1, 1], [-1, -1], [1, -1]].map(([u, v]) =>
      [x + u * halfWidth * axisX - v * halfHeight * axisY, y + u * halfWidth * axisY + v * halfHeight * axisX]));
  } else if (kind === 'capsule') {
    const side = Math.atan2(y2 - y1, x2 - x1) + Math.PI / 2;
    pen.moveTo(x1 + radius * Math.cos(side), y1 + radius * Math.sin(side));
    pen.arc(x1, y1, radius, side, side + Math.PI);
    pen.arc(x2, y2, radius, side + Math.PI, side + 2 * Math.PI);
    pen.closePath();
  } else if (kind === 'path') {
    pen.moveTo(given.xy[0], given.xy[1]);
    cornersOf(given).forEach((corner) => pen.lineTo(...corner));
  } else {
    (given.parts?.flatMap(({ outline, holes = [] }) => [outline, ...holes]) ?? [given]).map(cornersOf).forEach(ring);
  }
}
