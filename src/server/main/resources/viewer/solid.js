// @ts-check
// A world of three dimensions, live, with a camera that orbits and a click that casts a ray.
import { discard, meshesOf, vector } from './meshes.js';
import { call, count, part, rect, showDetails } from './page.js';
import { showProblem } from './problems.js';
import { OrbitControls } from './three/OrbitControls.js';
import * as THREE from './three/three.module.min.js';
import { hitsOf, vertexCache } from './vertices.js';

const MOST_SHAPES = 5000;
const CONTACTS_MS = 1000;
const [PLAIN, TOUCHING, HIT, ...LEVELS] = ['#5cc8ff', '#ffb454', '#7ee0a8', '#7f90ab', '#9a8fb8', '#6f9c9c', '#a8a39a', '#5f7396']
  .map((color) => new THREE.MeshLambertMaterial({ color, flatShading: true, side: THREE.DoubleSide }));

/** @type {(world: import('./page.js').World & {upAxis?: string}) => import('./page.js').View} */
export function solidView(world) {
  const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
  const canvas = part('stage').appendChild(renderer.domElement);
  const { minX, minY, maxX, maxY } = rect(world.bounds);
  const side = Math.max(maxX - minX, maxY - minY);
  /** @type {(x: number, across: number, height: number) => THREE.Vector3} */
  const place = (x, across, height) => vector(world.upAxis === 'UP_AXIS_Y' ? { x, y: height, z: across } : { x, y: across, z: height });

  const camera = new THREE.PerspectiveCamera(45);
  camera.up.copy(place(0, 0, 1));
  const controls = new OrbitControls(camera, canvas);
  const sun = new THREE.DirectionalLight('white', 2);
  sun.position.copy(place(1, 0.5, 1.5));
  const normal = new THREE.ArrowHelper(camera.up, vector(), 1, '#ff8fb1');
  normal.visible = false;
  const solids = new THREE.Group();
  const scene = new THREE.Scene().add(sun, new THREE.AmbientLight('white', 0.7), normal, solids);
  const fetchWhole = vertexCache(world.name);
  /** @type {Map<string, {stamp: string, meshes: THREE.Mesh[]}>} */
  const shown = new Map();
  let [fitted, hitId, pressedAt, contactsFrom] = [false, '', [0, 0], 0];

  /** @type {() => void} */
  function draw() {
    const { clientWidth, clientHeight } = part('stage');
    if (canvas.width !== clientWidth || canvas.height !== clientHeight) renderer.setSize(clientWidth, clientHeight);
    // What has no size of its own follows the camera, since a world's bounds may be far wider than its level.
    const distance = camera.position.distanceTo(controls.target);
    Object.assign(camera, { aspect: clientWidth / clientHeight, near: distance / 100, far: distance * 1e4 });
    normal.setLength(distance / 15);
    solids.children.filter(({ userData }) => userData.dot).forEach((dot) => dot.scale.setScalar(distance / 250));
    camera.updateProjectionMatrix();
    renderer.render(scene, camera);
  }

  /** @type {() => void} */
  function fit() {
    const { center, radius } = new THREE.Box3().setFromObject(solids).getBoundingSphere(new THREE.Sphere());
    controls.target.copy(center);
    camera.position.copy(place(1.1, 1.4, 1.1)).multiplyScalar(radius || side).add(center);
    controls.update();
    fitted = true;
  }

  /** @type {(colliders: import('./vertices.js').Collider[], touching: Set<string>) => void} */
  function show(colliders, touching) {
    const stamps = new Map(colliders.map(({ id, shape, placement }) => [id, JSON.stringify(placement ?? shape)]));
    for (const [id, { stamp, meshes }] of shown) {
      if (stamps.get(id) !== stamp && shown.delete(id)) meshes.forEach(discard);
    }
    for (const { id, shape } of colliders) {
      // The meshes of a model nearly all touch, so they keep their own tints.
      const tint = shape.mesh || shape.compound ? LEVELS[Number(BigInt(id) % BigInt(LEVELS.length))] : PLAIN;
      const material = id === hitId ? HIT : touching.has(id) && !shape.mesh ? TOUCHING : tint;
      const meshes = shown.get(id)?.meshes ?? meshesOf(shape, material);
      if (!shown.has(id)) meshes.forEach((mesh) => solids.add(mesh));
      meshes.forEach((mesh) => { mesh.material = material; });
      shown.set(id, { stamp: stamps.get(id) ?? '', meshes });
    }
  }

  /** A model's parts can make these slow. The view then goes without for a while. @type {() => Promise<{a?: string[], b?: string[]} | undefined>} */
  async function contacts() {
    if (Date.now() < contactsFrom) return undefined;
    try {
      return (await call('ColliderService/GetContacts', { world: world.name }, CONTACTS_MS)).contacts ?? {};
    } catch {
      contactsFrom = Date.now() + 10 * CONTACTS_MS;
      return undefined;
    }
  }

  /** @type {() => Promise<void>} */
  async function refresh() {
    const { x, y, z } = fitted ? controls.target : place((minX + maxX) / 2, (minY + maxY) / 2, 0);
    const start = Date.now();
    const colliders = await fetchWhole({ nearest: { point: { x, y, higher: [z] } }, limit: MOST_SHAPES });
    const few = colliders.length < MOST_SHAPES;
    const pairs = few ? await contacts() : undefined;
    if (!canvas.isConnected) return;
    show(colliders, new Set([...pairs?.a ?? [], ...pairs?.b ?? []]));
    if (!fitted && colliders.length) fit();
    part('summary').textContent = `${few ? '' : 'the nearest '}${count(colliders.length, 'solid')}${pairs ? ` · ${count(pairs.a?.length, 'contact')}` : ''}`;
    draw();
    view.pause = few ? Math.max(30, Date.now() - start) : 2000;
  }

  /** @type {(event: PointerEvent) => Promise<void>} */
  async function castRay({ offsetX, offsetY }) {
    const caster = new THREE.Raycaster();
    caster.setFromCamera(new THREE.Vector2((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight), camera);
    const { origin: { x, y, z }, direction } = caster.ray;
    const [hit] = await hitsOf(world.name, { cast: { shape: { point: { x, y, higher: [z] } }, motion: { ...direction.multiplyScalar(camera.far) } }, limit: 1 });
    [hitId, normal.visible] = [hit?.collider.id ?? '', Boolean(hit)];
    if (!hit) return showDetails('The ray hits nothing', []);
    normal.position.copy(vector(hit.point));
    normal.setDirection(vector(hit.normal));
    draw();
    const text = (/** @type {object} */ given) => vector(given).toArray().map((value) => value.toFixed(2)).join(', ');
    /** @type {[string, unknown][]} */
    const rows = [['distance', (hit.distance ?? 0).toFixed(2)], ['point', text(hit.point)], ['normal', text(hit.normal)]];
    if ('triangle' in hit) rows.push(['triangle', hit.triangle]);
    showDetails(`The ray hits ${hit.collider.key ?? hit.collider.id}`, [...rows, ...Object.entries(hit.collider.properties ?? {})]);
  }

  controls.addEventListener('change', draw);
  canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => { pressedAt = [offsetX, offsetY]; });
  canvas.addEventListener('pointerup', (event) => {
    if (Math.hypot(event.offsetX - pressedAt[0], event.offsetY - pressedAt[1]) < 4) {
      castRay(event).then(() => showProblem('click'), (error) => showProblem('click', error));
    }
  });
  part('tools').textContent = 'Drag to orbit, and click to cast a ray';
  const view = {
    refresh,
    pause: 30,
    close() {
      show([], new Set());
      controls.dispose();
      renderer.dispose();
      renderer.forceContextLoss();
      canvas.remove();
    },
  };
  return view;
}
