import { circle } from 'quadrat';
import { COUNT, RADIUS, fill, geoadd, geosearch, median, scatter, verify } from './city.js';

const CALLERS = 256;

/** @param {(id: number) => Promise<unknown>} ask @param {number} seconds */
async function callsPerSecond(ask, seconds) {
  let calls = 0;
  const start = Date.now();
  await Promise.all(Array.from({ length: CALLERS }, async () => {
    while (Date.now() < start + 1000 * seconds) await ask(calls++ % COUNT);
  }));
  return (1000 * calls) / (Date.now() - start);
}

/**
 * Each of 256 callers asks one query, waits for its answer, and asks the next.
 * @param {import('quadrat').Quadrat} quadrat @param {import('ioredis').Redis} redis
 */
export async function singleQueries(quadrat, redis) {
  const xy = scatter();
  const [world] = await Promise.all([fill(quadrat, 'single', xy), geoadd(redis, 'single', xy)]);
  const askUs = (/** @type {number} */ id) => world.intersect(circle(xy[2 * id], xy[2 * id + 1], RADIUS));
  const askThem = (/** @type {number} */ id) => geosearch(redis, 'single', xy, id);
  await Promise.all(Array.from({ length: 64 }, async (_, id) => {
    const [hits, names] = await Promise.all([askUs(id), askThem(id)]);
    verify(hits.map((hit) => hit.id), xy, id, 1e-6);
    verify(names, xy, id, 1);
  }));
  await callsPerSecond(askUs, 6);
  await callsPerSecond(askThem, 1);
  const [ours, theirs] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let round = 0; round < 5; round++) {
    ours.push(await callsPerSecond(askUs, 1));
    theirs.push(await callsPerSecond(askThem, 1));
  }
  return { ratio: median(ours) / median(theirs), figures: `${median(ours).toFixed(0)} calls a second against ${median(theirs).toFixed(0)}` };
}
