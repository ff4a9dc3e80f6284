// A shooter's tick on hills with crates: 16 players walk, 8 bullets fly, and 11 rays go from player to player.
import assert from 'node:assert/strict';
import R from '@dimforge/rapier3d-compat';
import { report } from './race.js';
import { UNTURNED, Y_UP, ray, seededRandom, terrain, times } from './scene.js';

/** @typedef {import('./scene.js').Vector} Vector */
/** @typedef {{ mesh: ReturnType<typeof terrain>, crates: { center: Vector, halfExtents: Vector }[] }} Level */
/** @typedef {{ walked: { to: number[] }[], results: { ids: number[] }[] }} StepResponse */

const [SIDE, WALKERS, BULLETS, RAYS, RAYS_IN_THE_PAST, STRIDE] = [150, 16, 8, 11, 3, 0.1];
const [LEVEL, WALKER, BULLET] = [1, 2, 4];
const [IN_QUADRAT, IN_RAPIER, WARM_UP_MS, ROUNDS, TICKS] = [24, 4, 30_000, 5, 120];

const height = (/** @type {number} */ x, /** @type {number} */ z) => 1.5 * Math.sin(x / 9) * Math.cos(z / 13);
const columns = (/** @type {Vector[]} */ vectors) => vectors.flatMap(({ x, y, z }) => [x, y, z]);

/** The game's own side of a match, which is the same for both. */
class Match {
  tick = 0;
  places = times(WALKERS, (i) => ({ x: 45 + 4 * i, y: height(45 + 4 * i, SIDE / 2) + 1.1, z: SIDE / 2 }));
  #walked = 0;

  /** Each player runs in a circle of its own. */
  next() {
    const tick = ++this.tick;
    return {
      motions: times(WALKERS, (i) => ({ x: STRIDE * Math.cos(tick / 90 + 2.4 * i), y: -0.05, z: STRIDE * Math.sin(tick / 90 + 2.4 * i) })),
      bullets: times(BULLETS, (i) => ({ x: 20 + ((tick + 13 * i) % 110), y: 2, z: 40 + 9 * i })),
      rays: times(RAYS, (i) => {
        const shooter = (tick + i) % WALKERS;
        const [from, to] = [this.places[shooter], this.places[(shooter + 5) % WALKERS]];
        return { shooter, from: { ...from, y: from.y + 0.6 }, motion: { x: to.x - from.x, y: to.y - from.y, z: to.z - from.z } };
      }),
    };
  }

  /** @param {Vector[]} places where the walks ended @param {number} hits of the rays */
  check(places, hits) {
    places.forEach(({ x, y, z }, i) => {
      assert.ok(y - height(x, z) > 0.8, 'a walker has sunk');
      this.#walked += Math.hypot(x - this.places[i].x, z - this.places[i].z);
    });
    this.places = places;
    // Crates are in the way at times, and a ray in the past may miss.
    assert.ok(this.tick < 500 || this.#walked > 0.6 * STRIDE * WALKERS * this.tick, 'the walkers are stuck');
    assert.ok(hits > RAYS / 2, 'rays at players hit nothing');
  }
}

/** The players start in a lane without crates. @returns {Level} */
function buildLevel() {
  const random = seededRandom();
  const crates = times(400, () => [random(5, SIDE - 5), random(5, SIDE - 5), random(0.55, 1.5)]).filter(([, z]) => Math.abs(z - SIDE / 2) > 3)
    .map(([x, z, half]) => ({ center: { x, y: height(x, z) - 1 + half, z }, halfExtents: { x: 1, y: half, z: 1 } }));
  return { mesh: terrain(SIDE, height), crates };
}

/** Gives a function that plays a tick of one match. @param {Level} level */
function inRapier({ mesh, crates }) {
  const [match, world] = [new Match(), new R.World({ x: 0, y: 0, z: 0 })];
  world.createCollider(R.ColliderDesc.trimesh(new Float32Array(mesh.xyz), new Uint32Array(mesh.triangles)));
  for (const { center: { x, y, z }, halfExtents: half } of crates) world.createCollider(R.ColliderDesc.cuboid(half.x, half.y, half.z).setTranslation(x, y, z));
  const bodies = match.places.map(({ x, y, z }) => world.createCollider(R.ColliderDesc.capsule(0.5, 0.4).setTranslation(x, y, z)));
  const controller = world.createCharacterController(0.01);
  controller.enableAutostep(0.3, 0.1, true);
  controller.enableSnapToGround(0.3);
  const ball = new R.Ball(0.05);
  return () => {
    const { motions, bullets, rays } = match.next();
    world.step();
    const places = match.places.map(({ x, y, z }, i) => {
      controller.computeColliderMovement(bodies[i], motions[i]);
      const by = controller.computedMovement();
      const to = { x: x + by.x, y: y + by.y, z: z + by.z };
      bodies[i].setTranslation(to);
      return to;
    });
    for (const at of bullets) world.castShape(at, UNTURNED, { x: 1, y: 0, z: 0 }, ball, 0, 1, true);
    match.check(places, rays.filter(({ shooter, from, motion }) => world.castRay(new R.Ray(from, motion), 1, true, undefined, undefined, bodies[shooter])).length);
  };
}

/** @param {string} world @param {Match} match */
function stepOf(world, match) {
  const { motions, bullets, rays } = match.next();
  return {
    world,
    changes: { time: match.tick, move: { ids: times(BULLETS, (i) => 100 + i), xy: columns(bullets) } },
    walks: [{ ids: times(WALKERS, (id) => id), from: columns(match.places), motions: columns(motions), settings: { up: { y: 1 }, stepHeight: 0.3, snap: 0.3 } }],
    queries: rays.map(({ shooter, from, motion }, i) =>
      ({ ...ray(from, motion), filter: { excludeIds: [shooter] }, at: i < RAYS_IN_THE_PAST ? Math.max(0, match.tick - 4.5) : undefined })),
    contacts: { swept: true },
  };
}

/** Gives a function that plays a tick of all matches. @param {import('./node.js').Node} node @param {Level} level */
async function inQuadrat(node, { mesh, crates }) {
  await node.create({ name: 'level', ...Y_UP, bounds: { maxX: SIDE, maxY: SIDE } },
    [{ mesh }, ...crates.map((cuboid) => ({ cuboid }))].map((shape, i) => ({ id: 1000 + i, shape, mask: WALKER | BULLET })));
  const matches = Object.fromEntries(times(IN_QUADRAT, (i) => [`match-${i}`, new Match()]));
  for (const [name, { places }] of Object.entries(matches)) {
    await node.call('CreateWorld', { world: { name, durability: 'DURABILITY_MEMORY', history: 30 }, copyOf: 'level' });
    const walkers = places.map(({ x, y, z }, id) =>
      ({ id, shape: { capsule: { x1: x, y1: y - 0.5, z1: z, x2: x, y2: y + 0.5, z2: z, radius: 0.4 } }, layers: WALKER, mask: LEVEL | WALKER }));
    const bullets = times(BULLETS, (i) => ({ id: 100 + i, shape: { circle: { x: 20, y: 9, higher: [i], radius: 0.05 } }, layers: BULLET, mask: LEVEL }));
    await node.call('Write', { world: name, changes: { time: 0, put: [...walkers, ...bullets] } });
  }
  const stream = node.open('StepMany');
  const replies = stream[Symbol.asyncIterator]();
  return async () => {
    stream.write({ steps: Object.entries(matches).map(([world, match]) => stepOf(world, match)) });
    for (let waiting = IN_QUADRAT; waiting > 0;) {
      /** @type {{ world: string, step: StepResponse, error?: { message: string } }[]} */
      const steps = (await replies.next()).value.steps;
      for (const { world, step, error } of steps) {
        assert.ok(!error, error?.message);
        const { to } = step.walked[0];
        matches[world].check(times(WALKERS, (i) => ({ x: to[3 * i], y: to[3 * i + 1], z: to[3 * i + 2] })), step.results.filter(({ ids }) => ids.length).length);
      }
      waiting -= steps.length;
    }
  };
}

/** @param {import('./node.js').Node} node */
export async function match(node) {
  await R.init();
  const level = buildLevel();
  const [tickAll, peers] = [await inQuadrat(node, level), times(IN_RAPIER, () => inRapier(level))];
  const quadratMs = async () => {
    const before = node.cpuMs;
    for (let i = 0; i < TICKS; i++) await tickAll();
    return (node.cpuMs - before) / TICKS / IN_QUADRAT;
  };
  const rapierMs = () => {
    const before = process.cpuUsage();
    for (let i = 0; i < TICKS; i++) peers.forEach((tick) => tick());
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / TICKS / IN_RAPIER;
  };

  times(2, rapierMs);
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end;) await tickAll();
  const [ours, theirs] = /** @type {number[][]} */ ([[], []]);
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(rapierMs());
    ours.push(await quadratMs());
  }
  report("A match's tick, in processor time", ours, theirs);
}
