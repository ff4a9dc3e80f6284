import { RADIUS, motionOf } from './walking.js';

/** A correction fades by half in so many milliseconds. One that is longer than `JUMP` shows at once. */
const [HALF_LIFE, JUMP] = [50, 100];

/** @typedef {{ from: number[], to: number[], radius: number }} Obstacle all within a radius of a segment */

/** Where the player will be once the server has had all its strides. The server has the last word. */
export class Prediction {
  /** @type {number[] | undefined} */
  at;
  /** @type {import('./messages.js').Stride[]} */
  #unheard = [];
  #correction = { by: [0, 0], time: 0 };

  /** @param {import('./messages.js').Stride} stride @param {Obstacle[]} obstacles */
  walk(stride, obstacles) {
    this.#unheard.push(stride);
    this.at &&= slide(this.at, motionOf(stride), obstacles);
  }

  /** Starts from where the server has the player, and walks again what it had not heard. @param {{ at: number[], heard: number }} truth @param {Obstacle[]} obstacles */
  reconcile({ at, heard }, obstacles) {
    const [x, y] = this.shown() ?? at;
    this.#unheard = this.#unheard.filter(({ number }) => number > heard);
    this.at = this.#unheard.reduce((from, stride) => slide(from, motionOf(stride), obstacles), at);
    const by = [x - this.at[0], y - this.at[1]];
    this.#correction = { by: Math.hypot(...by) > JUMP ? [0, 0] : by, time: performance.now() };
  }

  shown() {
    const { by, time } = this.#correction;
    return this.at?.map((part, axis) => part + by[axis] * 0.5 ** ((performance.now() - time) / HALF_LIFE));
  }
}

/** A wall's edges. @param {import('quadrat').Shape} shape @returns {Obstacle[]} */
export function edgesOf({ circle, rect, polygon, path }) {
  if (circle) return [{ from: [circle.x, circle.y], to: [circle.x, circle.y], radius: circle.radius }];
  const ring = rect ? [rect.minX, rect.minY, rect.maxX, rect.minY, rect.maxX, rect.maxY, rect.minX, rect.maxY] : (polygon?.xy ?? []);
  const xy = path?.xy ?? [...ring, ...ring.slice(0, 2)];
  return Array.from({ length: xy.length / 2 - 1 }, (_, i) => ({ from: xy.slice(2 * i, 2 * i + 2), to: xy.slice(2 * i + 2, 2 * i + 4), radius: path?.radius ?? 0 }));
}

/** A guess at the server's walk: short hops, each pushed out of what it lands in. @param {number[]} at @param {number[]} motion @param {Obstacle[]} obstacles */
function slide(at, [dx, dy], obstacles) {
  const hops = Math.ceil(Math.hypot(dx, dy) / (RADIUS / 4));
  for (let hop = 0; hop < hops; hop++) at = obstacles.reduce(pushedOut, [at[0] + dx / hops, at[1] + dy / hops]);
  return at;
}

/** @param {number[]} at @param {Obstacle} obstacle */
function pushedOut([x, y], { from, to, radius }) {
  const [ex, ey] = [to[0] - from[0], to[1] - from[1]];
  const share = Math.max(0, Math.min(1, ((x - from[0]) * ex + (y - from[1]) * ey) / (ex * ex + ey * ey || 1)));
  const [awayX, awayY] = [x - from[0] - share * ex, y - from[1] - share * ey];
  const distance = Math.hypot(awayX, awayY);
  const push = distance && Math.max(0, RADIUS + radius - distance) / distance;
  return [x + push * awayX, y + push * awayY];
}
