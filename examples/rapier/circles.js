// Queries among 100,000 circles in a square of 10 km.
import R from '@dimforge/rapier2d-compat';
import { race } from './race.js';
import { seededRandom, times } from './scene.js';

const [SIDE, RADIUS, QUERIES] = [10_000, 5, 10_000];

/** @param {import('./node.js').Node} node */
export async function circles(node) {
  await R.init();
  const random = seededRandom();
  const place = () => ({ x: random(0, SIDE), y: random(0, SIDE) });
  const shots = (/** @type {number} */ length) => times(QUERIES, () => random(0, 2 * Math.PI))
    .map((turn) => ({ from: place(), motion: { x: length * Math.cos(turn), y: length * Math.sin(turn) } }));

  const world = 'circles';
  const centres = times(100_000, place);
  await node.create({ name: world, bounds: { maxX: SIDE, maxY: SIDE } }, centres.map((at, id) => ({ id, shape: { circle: { ...at, radius: RADIUS } } })));
  const rapier = new R.World({ x: 0, y: 0 });
  const handles = centres.map(({ x, y }) => rapier.createCollider(R.ColliderDesc.ball(RADIUS).setTranslation(x, y)).handle);
  rapier.step();

  // A cast that starts inside several circles may name any of them.
  await race(node, {
    work: 'First-hit rays of 3 km', world, inputs: shots(3000),
    query: ({ from, motion }) => ({ cast: { shape: { point: from }, motion }, limit: 1 }),
    inRapier: ({ from, motion }) => rapier.castRay(new R.Ray(from, motion), 1, true),
    agree: ([id], hit) => handles[id] === hit?.collider.handle || (id !== undefined && hit?.timeOfImpact === 0),
  });
  const ball = new R.Ball(1);
  await race(node, {
    work: 'Circle casts of 500 m', world, inputs: shots(500),
    query: ({ from, motion }) => ({ cast: { shape: { circle: { ...from, radius: 1 } }, motion }, limit: 1 }),
    inRapier: ({ from, motion }) => rapier.castShape(from, 0, motion, ball, 0, 1, true),
    agree: ([id], hit) => handles[id] === hit?.collider.handle || (id !== undefined && hit?.time_of_impact === 0),
  });
  const box = new R.Cuboid(40, 25);
  await race(node, {
    work: 'Turned boxes', world, inputs: times(QUERIES, place),
    query: (at) => ({ intersect: { box: { ...at, axisX: Math.cos(1), axisY: Math.sin(1), halfWidth: 40, halfHeight: 25 } } }),
    inRapier: (at) => {
      let count = 0;
      rapier.intersectionsWithShape(at, 1, box, () => ++count > 0);
      return count;
    },
    agree: (ids, count) => ids.length === count,
  });
}
