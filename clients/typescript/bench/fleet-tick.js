import { circle } from 'quadrat';
import { COUNT, DEGREE, RADIUS, fill, geoadd, geosearch, median, scatter, verify } from './city.js';

const QUERIES = 10_000;

/**
 * A tick moves every vehicle, and then asks what is around 10,000 of them.
 * @param {import('quadrat').Quadrat} quadrat @param {import('ioredis').Redis} redis
 */
export async function fleetTick(quadrat, redis) {
  const home = scatter();
  const world = await fill(quadrat, 'fleet', home);
  const ids = Uint32Array.from({ length: COUNT }, (_, id) => id);
  const centres = Array.from({ length: QUERIES }, (_, id) => id);

  /** @template T @param {(xy: Float64Array) => Promise<T[][]>} tick @param {(hit: T) => unknown} idOf @param {number} slack */
  async function timed(tick, idOf, slack) {
    const xy = home.map((degrees) => degrees + (10 * Math.random() - 5) / DEGREE);
    const start = performance.now();
    const answers = await tick(xy);
    const milliseconds = performance.now() - start;
    const sample = Math.floor(QUERIES * Math.random());
    verify(answers[sample].map(idOf), xy, sample, slack);
    return milliseconds;
  }
  // Neither side sorts its answers, and neither waits for the moves before it asks.
  const tickUs = () => timed(async (xy) => (await Promise.all([
    world.write({ move: { ids, xy } }),
    Promise.all(centres.map((id) => world.intersect(circle(xy[2 * id], xy[2 * id + 1], RADIUS), { unordered: true }))),
  ]))[1], (hit) => hit.id, 1e-6);
  const tickThem = () => timed(async (xy) => (await Promise.all([
    geoadd(redis, 'fleet', xy),
    Promise.all(centres.map((id) => geosearch(redis, 'fleet', xy, id))),
  ]))[1], (name) => name, 1);

  for (let i = 0; i < 50; i++) await tickUs();
  for (let i = 0; i < 2; i++) await tickThem();
  const [ours, theirs] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let round = 0; round < 5; round++) {
    theirs.push(await tickThem());
    for (let i = 0; i < 5; i++) ours.push(await tickUs());
  }
  return { ratio: median(theirs) / median(ours), figures: `${median(ours).toFixed(0)} ms a tick against ${median(theirs).toFixed(0)}` };
}
