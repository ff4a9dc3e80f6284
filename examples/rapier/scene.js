// What the scenes are made from. Each run gets the same ones.

/** @typedef {{ x: number, y: number, z: number }} Vector */

export const UNTURNED = { x: 0, y: 0, z: 0, w: 1 };
export const Y_UP = { dimensions: 3, upAxis: 'UP_AXIS_Y' };

/** @template T @param {number} count @param {(i: number) => T} make */
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Its numbers are exact in single precision, which Rapier works in. */
export function seededRandom() {
  let state = 1;
  return (/** @type {number} */ low, /** @type {number} */ high) => {
    state = (state * 48271) % 2147483647;
    return Math.fround(low + (state / 2147483647) * (high - low));
  };
}

/** A square of 45,000 triangles. @param {number} side @param {(x: number, z: number) => number} height */
export function terrain(side, height) {
  const [tiles, row] = [150, 151];
  const xyz = times(row * row, (i) => [(i % row) * side / tiles, Math.floor(i / row) * side / tiles]).flatMap(([x, z]) => [x, Math.fround(height(x, z)), z]);
  const triangles = times(tiles * tiles, (i) => i + Math.floor(i / tiles)).flatMap((v) => [v, v + row, v + 1, v + 1, v + row, v + row + 1]);
  return { xyz, triangles };
}

/** A query for the first hit. @param {Vector} from @param {Vector} motion */
export const ray = ({ x, y, z }, motion) => ({ cast: { shape: { point: { x, y, higher: [z] } }, motion }, limit: 1 });
