// @ts-check
// A world of three dimensions, live, with a camera that orbits and a click that casts a ray.
import { distanceToSee, dotBeside, firstHit, onScreen, rayThrough } from './aim.js';
import { nameOf } from './details.js';
import { countOf, showLegend, showLoading } from './legend.js';
import { clickMark } from './mark.js';
import { discard, meshesOf, vector } from './meshes.js';
import { call, count, element, part, rect, showDetails } from './page.js';
import { showProblem } from './problems.js';
import { OrbitControls } from './three/OrbitControls.js';
import * as THREE from './three/three.module.min.js';
import { vertexCache } from './vertices.js';

const MOST_SHAPES = 5000;
const CONTACTS_MS = 1000;
const NORMAL = '#ff8fb1';
const [PLAIN, TOUCHING, HIT, ...LEVELS] = ['#5cc8ff', '#ffb454', '#7ee0a8', '#7f90ab', '#9a8fb8', '#6f9c9c', '#a8a39a', '#5f7396']
  .map((color) => new THREE.MeshLambertMaterial({ color, flatShading: true, side: THREE.DoubleSide }));

/** @type {(material: THREE.MeshLambertMaterial) => string} */
const css = ({ color }) => color.getStyle();

/** @type {(given: object) => string} */
const text = (given) => vector(given).toArray().map((value) => value.toFixed(2).replace(/^-(0\.00)$/, '$1')).join(', ');

/** @type {(world: import('./page.js').World, memory: import('./memory.js').Memory) => import('./page.js').View} */
export function solidView(world, memory) {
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
  const normal = new THREE.ArrowHelper(camera.up, vector(), 1, NORMAL);
  normal.visible = false;
  const solids = new THREE.Group();
  const scene = new THREE.Scene().add(sun, new THREE.AmbientLight('white', 0.7), normal, solids);
  const fetchWhole = vertexCache(world.name);
  /** @type {Map<string, {stamp: unknown, meshes: THREE.Mesh[]}>} */
  const shown = new Map();
  const mark = clickMark();
  /** @type {THREE.Vector3 | undefined} */
  let clicked;
  let [fitted, hitId, pressedAt, contactsFrom] = [Boolean(memory.recall('camera')), '', [0, 0], 0];
  const dots = () => solids.children.filter(({ userData }) => userData.dot);
  if (fitted) [camera.position, controls.target].forEach((each, i) => each.fromArray(memory.recall('camera')[i]));
  controls.update();

  /** @type {() => void} */
  function draw() {
    const { clientWidth, clientHeight } = part('stage');
    if (canvas.width !== clientWidth || canvas.height !== clientHeight) renderer.setSize(clientWidth, clientHeight);
    // What has no size of its own follows the camera, since a world's bounds may be far wider than its level.
    const distance = camera.position.distanceTo(controls.target);
    Object.assign(camera, { aspect: clientWidth / clientHeight, near: distance / 100, far: distance * 1e4 });
    normal.setLength(distance / 15);
    dots().forEach((dot) => dot.scale.setScalar(distance / 180));
    camera.updateProjectionMatrix();
    renderer.render(scene, camera);
    mark(clicked && onScreen(camera, canvas, clicked));
  }

  /** @type {() => void} */
  function fit() {
    dots().forEach((dot) => dot.scale.setScalar(0));
    const box = new THREE.Box3().setFromObject(solids);
    const back = place(1.1, 1.4, 1.1).normalize();
    camera.aspect = part('stage').clientWidth / part('stage').clientHeight;
    box.getCenter(controls.target);
    camera.position.copy(controls.target).addScaledVector(back, distanceToSee(camera, box, back) || side);
    memory.keep('camera', undefined);
    controls.update();
    fitted = true;
  }

  /** @type {(colliders: import('./vertices.js').Collider[], touching: Set<string>) => void} */
  function show(colliders, touching) {
    const stamps = new Map(colliders.map(({ id, shape, placement }) => [id, placement ? shape : JSON.stringify(shape)]));
    for (const [id, { stamp, meshes }] of shown) {
      if (stamps.get(id) !== stamp && shown.delete(id)) meshes.forEach(discard);
    }
    for (const collider of colliders) {
      const { id, shape } = collider;
      // The meshes of a model nearly all touch, so they keep their own tints.
      const tint = shape.mesh || shape.compound ? LEVELS[Number(BigInt(id) % BigInt(LEVELS.length))] : PLAIN;
      const material = id === hitId ? HIT : touching.has(id) && !shape.mesh ? TOUCHING : tint;
      const meshes = shown.get(id)?.meshes ?? meshesOf(shape, material);
      if (!shown.has(id)) meshes.forEach((mesh) => solids.add(mesh));
      meshes.forEach((mesh) => { [mesh.material, mesh.userData.collider] = [material, collider]; });
      shown.set(id, { stamp: stamps.get(id), meshes });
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
    const all = few ? colliders.length : Number((await call('WorldService/GetWorld', { name: world.name })).colliderCount);
    if (!canvas.isConnected) return;
    show(colliders, new Set([...pairs?.a ?? [], ...pairs?.b ?? []]));
    if (!fitted && colliders.length) fit();
    part('summary').textContent = `${countOf(colliders.length, all, 'solid', 'the nearest')}${pairs ? ` · ${count(pairs.a?.length, 'contact')}` : ''}`;
    /** @type {[string, string, unknown][]} */
    const entries = [
      [css(PLAIN), pairs ? 'free' : 'contacts are not shown', true], [css(TOUCHING), 'in contact', pairs], [css(HIT), 'clicked', hitId],
      [`linear-gradient(90deg, ${LEVELS.map(css)})`, 'meshes and compounds', colliders.some(({ shape }) => shape.mesh || shape.compound)]];
    showLegend({ title: 'Solids', entries: entries.filter(([, , used]) => used).map(([colour, label]) => [colour, label]) },
      { title: 'Arrow', entries: normal.visible ? [[NORMAL, 'the normal']] : [] });
    showLoading(false);
    draw();
    view.pause = few ? Math.max(30, Date.now() - start) : 2000;
  }

  /** @type {(event: PointerEvent) => Promise<void>} */
  async function castRay(event) {
    const ray = rayThrough(camera, canvas, event);
    const dot = await dotBeside(world.name, camera, canvas, dots(), event);
    const hit = dot ? undefined : await firstHit(world.name, ray.origin, ray.direction.clone().multiplyScalar(camera.far));
    if (!canvas.isConnected) return;
    /** @type {import('./vertices.js').Collider | undefined} */
    const collider = dot?.userData.collider ?? hit?.collider;
    [hitId, normal.visible] = [collider?.id ?? '', Boolean(hit)];
    clicked = dot?.position ?? (hit ? vector(hit.point) : ray.at(camera.position.distanceTo(controls.target), vector()));
    normal.position.copy(clicked);
    if (hit) normal.setDirection(vector(hit.normal));
    draw();
    if (!collider) return showDetails('The ray hits nothing', []);
    if (!hit) return showDetails(nameOf(collider), [['at', text(clicked)], ...Object.entries(collider.properties ?? {})]);
    /** @type {[string, unknown][]} */
    const rows = [['distance', (hit.distance ?? 0).toFixed(2)], ['point', text(hit.point)], ['normal', text(hit.normal)]];
    if ('triangle' in hit) rows.push(['triangle', hit.triangle]);
    showDetails(`The ray hits ${nameOf(collider)}`, [...rows, ...Object.entries(collider.properties ?? {})]);
  }

  controls.addEventListener('change', draw);
  controls.addEventListener('end', () => fitted && memory.keep('camera', [camera.position.toArray(), controls.target.toArray()]));
  canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => { pressedAt = [offsetX, offsetY]; });
  canvas.addEventListener('pointerup', (event) => {
    if (Math.hypot(event.offsetX - pressedAt[0], event.offsetY - pressedAt[1]) < 4) {
      castRay(event).then(() => showProblem('click'), (error) => showProblem('click', error));
    }
  });
  const fitter = element('button', { name: 'fit', title: 'Show all of the data', onclick: () => solids.children.length && fit() }, 'Fit');
  part('tools').append(fitter, element('small', {}, 'Drag to orbit, and click to cast a ray'));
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
