// @ts-check
// A world of three dimensions, live, with a camera that orbits and a click that casts a ray.
import { discard, meshesOf, vector } from './meshes.js';
import { call, count, part, rect, showDetails } from './page.js';
import { OrbitControls } from './three/OrbitControls.js';
import * as THREE from './three/three.module.min.js';
import { vertexCache } from './vertices.js';

const MOST_SHAPES = 5000;
const [PLAIN, LEVEL, TOUCHING, HIT] = ['#5cc8ff', '#7f90ab', '#ffb454', '#7ee0a8']
  .map((color) => new THREE.MeshLambertMaterial({ color, flatShading: true, side: THREE.DoubleSide }));

/** @type {(world: import('./page.js').World & {upAxis?: string}) => import('./page.js').View} */
export function solidView(world) {
  const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
  const canvas = part('stage').appendChild(renderer.domElement);
  const { minX, minY, maxX, maxY } = rect(world.bounds);
  const side = Math.max(maxX - minX, maxY - minY);
  /** @type {(x: number, across: number, height: number) => THREE.Vector3} */
  const place = (x, across, height) => vector(world.upAxis === 'UP_AXIS_Y' ? { x, y: height, z: across } : { x, y: across, z: height });

  const camera = new THREE.PerspectiveCamera(45, 1, side / 500, side * 200);
  camera.up.copy(place(0, 0, 1));
  const controls = new OrbitControls(camera, canvas);
  const sun = new THREE.DirectionalLight('white', 2);
  sun.position.copy(place(1, 0.5, 1.5));
  const normal = new THREE.ArrowHelper(camera.up, vector(), side / 12, '#ff8fb1');
  normal.visible = false;
  const solids = new THREE.Group();
  const scene = new THREE.Scene().add(sun, new THREE.AmbientLight('white', 0.7), normal, solids);
  const whole = vertexCache(world.name);
  /** @type {Map<string, {stamp: string, meshes: THREE.Mesh[]}>} */
  const shown = new Map();
  let [fitted, hitId, pressedAt] = [false, '', [0, 0]];

  /** @type {() => void} */
  function draw() {
    const { clientWidth, clientHeight } = part('stage');
    if (canvas.width !== clientWidth || canvas.height !== clientHeight) renderer.setSize(clientWidth, clientHeight);
    camera.aspect = clientWidth / clientHeight;
    camera.updateProjectionMatrix();
    renderer.render(scene, camera);
  }

  /** @type {() => void} */
  function fit() {
    const { center, radius } = new THREE.Box3().setFromObject(solids).getBoundingSphere(new THREE.Sphere());
    controls.target.copy(center);
    camera.position.copy(place(1.2, 1.5, 1.2)).multiplyScalar(radius || side).add(center);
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
      const material = id === hitId ? HIT : touching.has(id) ? TOUCHING : shape.mesh || shape.compound ? LEVEL : PLAIN;
      const meshes = shown.get(id)?.meshes ?? meshesOf(shape, material);
      if (!shown.has(id)) meshes.forEach((mesh) => solids.add(mesh));
      meshes.forEach((mesh) => { mesh.material = material; });
      shown.set(id, { stamp: stamps.get(id) ?? '', meshes });
    }
  }

  /** @type {(query: object) => Promise<any[]>} */
  const hitsOf = async (query) => (await call('ColliderService/Query', { world: world.name, queries: [{ ...query, detail: 'DETAIL_HITS' }] })).results[0].hits ?? [];

  /** @type {() => Promise<void>} */
  async function refresh() {
    const { x, y, z } = fitted ? controls.target : place((minX + maxX) / 2, (minY + maxY) / 2, 0);
    const hits = await hitsOf({ nearest: { point: { x, y, higher: [z] } }, limit: MOST_SHAPES });
    const few = hits.length < MOST_SHAPES;
    const [colliders, { contacts: { a = [], b = [] } = {} }] = await Promise.all([
      whole(hits.map(({ collider }) => collider)), few ? call('ColliderService/GetContacts', { world: world.name }) : {}]);
    if (!canvas.isConnected) return;
    show(colliders, new Set([...a, ...b]));
    if (!fitted && colliders.length) fit();
    view.pause = few ? 30 : 2000;
    part('summary').textContent = few ? `${count(colliders.length, 'solid')} · ${count(a.length, 'contact')}` : `the nearest ${count(colliders.length, 'solid')}`;
    draw();
  }

  /** @type {(event: PointerEvent) => Promise<void>} */
  async function castRay({ offsetX, offsetY }) {
    const caster = new THREE.Raycaster();
    caster.setFromCamera(new THREE.Vector2((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight), camera);
    const { origin: { x, y, z }, direction } = caster.ray;
    const [hit] = await hitsOf({ cast: { shape: { point: { x, y, higher: [z] } }, motion: { ...direction.multiplyScalar(camera.far) } }, limit: 1 });
    [hitId, normal.visible] = [hit?.collider.id ?? '', Boolean(hit)];
    if (!hit) return showDetails('The ray hits nothing', []);
    normal.position.copy(vector(hit.point));
    normal.setDirection(vector(hit.normal));
    const text = (/** @type {object} */ given) => vector(given).toArray().map((value) => value.toFixed(2)).join(', ');
    /** @type {[string, unknown][]} */
    const rows = [['distance', (hit.distance ?? 0).toFixed(2)], ['point', text(hit.point)], ['normal', text(hit.normal)]];
    if ('triangle' in hit) rows.push(['triangle', hit.triangle]);
    showDetails(`The ray hits ${hit.collider.key ?? hit.collider.id}`, [...rows, ...Object.entries(hit.collider.properties ?? {})]);
  }

  controls.addEventListener('change', draw);
  canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => { pressedAt = [offsetX, offsetY]; });
  canvas.addEventListener('pointerup', (event) => {
    if (Math.hypot(event.offsetX - pressedAt[0], event.offsetY - pressedAt[1]) < 4) castRay(event).catch((error) => part('problem').replaceChildren(error.message));
  });
  part('tools').textContent = 'Drag to orbit, and click to cast a ray';
  const view = {
    refresh,
    pause: 30,
    close() {
      show([], new Set());
      controls.dispose();
      renderer.dispose();
      canvas.remove();
    },
  };
  return view;
}
