// Times the node and Rapier in turns, so that a slow spell of the machine falls on both.
import assert from 'node:assert/strict';
import { METHODS } from './node.js';
import { times } from './scene.js';

const [WARM_UP_MS, ROUNDS, CALLS] = [8000, 9, 4];
/** Rapier works in single precision, so it differs where a query grazes a shape. */
const MOST_DIFFERENT = 0.01;

/** @param {number[]} numbers */
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** @param {string} work @param {number[]} ours @param {number[]} theirs in milliseconds */
export function report(work, ours, theirs) {
  const [node, rapier] = [median(ours), median(theirs)];
  console.log(`${work}: Quadrat ${node.toPrecision(3)} ms, Rapier ${rapier.toPrecision(3)} ms, ratio ${(rapier / node).toFixed(1)}`);
}

/**
 * @template Input, Answer
 * @param {import('./node.js').Node} node
 * @param {object} race
 * @param {string} race.work
 * @param {string} race.world
 * @param {Input[]} race.inputs
 * @param {(input: Input) => object} race.query
 * @param {(input: Input) => Answer} race.inRapier
 * @param {(ids: number[], answer: Answer) => boolean} race.agree
 */
export async function race(node, { work, world, inputs, query, inRapier, agree }) {
  const size = Math.ceil(inputs.length / CALLS);
  const requests = times(CALLS, (i) => METHODS.Query.requestSerialize({ world, queries: inputs.slice(i * size, (i + 1) * size).map(query) }));
  const ask = () => Promise.all(requests.map((request) => node.callEncoded('Query', request)));

  const results = (await ask()).flatMap((reply) => /** @type {{ results: { ids: number[] }[] }} */ (METHODS.Query.responseDeserialize(reply)).results);
  const different = inputs.filter((input, i) => !agree(results[i].ids, inRapier(input))).length;
  assert.ok(different <= MOST_DIFFERENT * inputs.length, `${work}: ${different} answers differ`);

  for (const end = performance.now() + WARM_UP_MS; performance.now() < end;) await ask();
  const [ours, theirs] = /** @type {number[][]} */ ([[], []]);
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    inputs.forEach(inRapier);
    const middle = performance.now();
    await ask();
    ours.push(performance.now() - middle);
    theirs.push(middle - start);
  }
  report(work, ours, theirs);
}
