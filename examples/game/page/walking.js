// What the page and the server must agree on.

export const RADIUS = 16;
/** Units a millisecond. */
const SPEED = 0.26;
/** The most milliseconds of walking that can be saved up. */
export const LONGEST_WALK = 250;

/** @param {import('./messages.js').Stride} stride */
export function motionOf({ x, y, duration }) {
  const scale = (SPEED * duration) / (Math.hypot(x, y) || 1);
  return [x * scale, y * scale];
}
