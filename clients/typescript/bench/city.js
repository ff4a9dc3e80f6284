// The data of both benchmarks: 100,000 vehicles on 10 km by 10 km at the equator.
import assert from 'node:assert/strict';
import { point } from 'quadrat';

export const COUNT = 100_000;
export const RADIUS = 100;
const EARTH = 6_371_008.8;
export const DEGREE = (EARTH * Math.PI) / 180;

/** Longitude and latitude for each vehicle. */
export const scatter = () => Float64Array.from({ length: 2 * COUNT }, () => (10 + 9980 * Math.random()) / DEGREE);

/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** @param {import('quadrat').Quadrat} quadrat @param {string} name @param {Float64Array} xy */
export async function fill(quadrat, name, xy) {
  const world = await quadrat.createWorld({ name, space: 'geographic', durability: 'relaxed' });
  await world.put(Array.from({ length: COUNT }, (_, id) => ({ id, shape: point(xy[2 * id], xy[2 * id + 1]) })));
  return world;
}

/** A thousand vehicles a command, in one pipeline. @param {import('ioredis').Redis} redis @param {string} name @param {Float64Array} xy */
export function geoadd(redis, name, xy) {
  return Promise.all(Array.from({ length: COUNT / 1000 }, (_, part) => {
    const words = [];
    for (let id = 1000 * part; id < 1000 * (part + 1); id++) words.push(xy[2 * id].toFixed(8), xy[2 * id + 1].toFixed(8), id);
    return redis.geoadd(name, ...words);
  }));
}

/** @param {import('ioredis').Redis} redis @param {string} name @param {Float64Array} xy @param {number} id */
export function geosearch(redis, name, xy, id) {
  return redis.geosearch(name, 'FROMLONLAT', xy[2 * id].toFixed(8), xy[2 * id + 1].toFixed(8), 'BYRADIUS', RADIUS, 'm');
}

/**
 * Compares the vehicles found around one with a search of all.
 * @param {unknown[]} found @param {Float64Array} xy @param {number} centre
 * @param {number} slack metres of doubt at the rim, as Redis rounds places to a grid
 */
export function verify(found, xy, centre, slack) {
  const ids = new Set(found.map(Number));
  const radians = Math.PI / 180;
  const [x, y] = [xy[2 * centre] * radians, xy[2 * centre + 1] * radians];
  assert.equal(ids.size, found.length);
  for (let id = 0; id < COUNT; id++) {
    const [u, v] = [xy[2 * id] * radians, xy[2 * id + 1] * radians];
    const metres = 2 * EARTH * Math.asin(Math.sqrt(Math.sin((v - y) / 2) ** 2 + Math.cos(y) * Math.cos(v) * Math.sin((u - x) / 2) ** 2));
    if (Math.abs(metres - RADIUS) > slack && ids.has(id) !== metres < RADIUS) assert.fail(`the answer around ${centre} is wrong about ${id}, at ${metres} m`);
  }
}
