// Rays among 3,000 solids over hills of 45,000 triangles.
import R from '@dimforge/rapier3d-compat';
import { race } from './race.js';
import { Y_UP, ray, seededRandom, terrain, times } from './scene.js';

const SIDE = 300;
const random = seededRandom();
const place = () => ({ x: random(20, SIDE - 20), y: random(0, 14), z: random(20, SIDE - 20) });

/** A sphere, capsule, cuboid or hull, for both. @param {number} i @returns {{ shape: object, peer: R.ColliderDesc }} */
function solid(i) {
  const { x, y, z } = place();
  const [a, b, c] = times(3, () => random(0.6, 2));
  const both = (/** @type {object} */ shape, /** @type {R.ColliderDesc} */ peer) => ({ shape, peer: peer.setTranslation(x, y, z) });
  if (i % 4 === 0) return both({ circle: { x, y, higher: [z], radius: a } }, R.ColliderDesc.ball(a));
  if (i % 4 === 1) return both({ capsule: { x1: x, y1: y - a, z1: z, x2: x, y2: y + a, z2: z, radius: b / 2 } }, R.ColliderDesc.capsule(a, b / 2));
  if (i % 4 === 2) {
    const parts = times(4, () => random(-1, 1));
    const unit = parts.map((part) => part / Math.hypot(...parts));
    const rotation = { x: unit[0], y: unit[1], z: unit[2], w: unit[3] };
    return both({ cuboid: { center: { x, y, z }, halfExtents: { x: a, y: b, z: c }, rotation } }, R.ColliderDesc.cuboid(a, b, c).setRotation(rotation));
  }
  const corners = times(30, () => random(-2, 2));
  return both({ hull: { xyz: corners.map((part, k) => part + [x, y, z][k % 3]) } }, new R.ColliderDesc(new R.ConvexPolyhedron(new Float32Array(corners), null)));
}

/** @param {import('./node.js').Node} node */
export async function solids(node) {
  await R.init();
  const mesh = terrain(SIDE, (x, z) => 2 * Math.sin(x / 9) * Math.cos(z / 13));
  const level = [{ shape: { mesh }, peer: R.ColliderDesc.trimesh(new Float32Array(mesh.xyz), new Uint32Array(mesh.triangles)) }, ...times(3000, solid)];
  await node.create({ name: 'solids', ...Y_UP, bounds: { maxX: SIDE, maxY: SIDE } }, level.map(({ shape }, id) => ({ id, shape })));
  const rapier = new R.World({ x: 0, y: 0, z: 0 });
  const handles = level.map(({ peer }) => rapier.createCollider(peer).handle);
  rapier.step();

  await race(node, {
    work: 'First-hit rays in 3-D', world: 'solids',
    inputs: times(10_000, () => ({ from: place(), motion: { x: random(-200, 200), y: random(-50, 0), z: random(-200, 200) } })),
    query: ({ from, motion }) => ray(from, motion),
    inRapier: ({ from, motion }) => rapier.castRay(new R.Ray(from, motion), 1, true),
    agree: ([id], hit) => handles[id] === hit?.collider.handle,
  });
}
