// A planar world, live on a canvas.
import { showWhatIsAt } from './details.js';
import { frameOf, hasTiledLevel, isTiled } from './frame.js';
import { HIT_COLOUR, hitList, rounded } from './hits.js';
import { showLegend, showLoading } from './legend.js';
import { clickMark, REACH_PIXELS } from './mark.js';
import { nodeName } from './nodes.js';
import { call, count, element, nodeColour, part, rect, sample, showTools } from './page.js';
import { trace } from './shapes.js';
import { between, sketch, SKETCH_TOOLS } from './sketch.js';
import { countHits, vertexCache, verticesOfHits } from './vertices.js';

/** With more than this in view, a level of detail stands in for the shapes. */
const MOST_SHAPES = 5000;
const LEVELS = { kinds: ['POLYGON', 'AREA', 'PATH', 'COMPOUND'].map((kind) => `SHAPE_KIND_${kind}`) };
const MOST_LEVELS = 500;
const [PLAIN, TOUCHING] = ['#7f90ab', '#ffb454'];

/** @type {(world: import('./page.js').World, memory: import('./memory.js').Memory) => import('./page.js').View} */
export function planarView(world, memory) {
  const canvas = part('stage').appendChild(element('canvas', {}));
  const pen = canvas.getContext('2d');
  const bounds = rect(world.bounds);
  const flat = world.dimensions === 2;
  const whole = vertexCache(world.name);
  const hits = hitList(world.name, ({ collider, depth = 0 }) => `${Object.keys(collider.shape)[0]}, ${Number(depth.toPrecision(3))} deep`);
  const wholeHits = verticesOfHits(world.name);
  const mark = clickMark();
  const flipper = element('button', { name: 'flip', title: 'Show y growing downward, as on a screen' }, 'y down');
  const camera = { x: 0, y: 0, pixel: 1, ...memory.recall('camera') };
  let scene = { colliders: [], cells: [], touching: new Set(), hit: [] };
  let [tool, probe, grabbed, clicked, tiled, few] = ['pan', undefined, undefined, undefined, undefined, true];
  // Until the user moves the camera, it keeps this in view.
  let frame = memory.recall('camera') ? undefined : bounds;
  let framed = !frame;
  const up = () => (memory.recall('yDown') ?? tiled ? -1 : 1);

  /** @type {(left: number, top: number) => {x: number, y: number}} */
  const place = (left, top) =>
    ({ x: camera.x + (left - canvas.clientWidth / 2) * camera.pixel, y: camera.y - up() * (top - canvas.clientHeight / 2) * camera.pixel });

  /** @type {(to: object) => void} */
  function moveCamera(to) {
    [frame, framed] = [undefined, true];
    memory.keep('camera', Object.assign(camera, to));
    if (!few) showLoading(true);
    draw();
  }

  /** @type {(shapes: object[], stroke: string, alpha: string) => void} */
  function paint(shapes, stroke, alpha) {
    Object.assign(pen, { strokeStyle: stroke, fillStyle: stroke + alpha, lineWidth: camera.pixel });
    for (const shape of shapes.flatMap((each) => each.compound?.parts ?? [each])) {
      pen.beginPath();
      trace(pen, shape, camera.pixel);
      if (!shape.path) pen.fill('evenodd');
      Object.assign(pen, { lineWidth: Math.max(camera.pixel, 2 * (shape.path?.radius ?? 0)), lineJoin: 'round', lineCap: 'round' });
      pen.stroke();
    }
  }

  /** @type {() => void} */
  function draw() {
    if (frame) {
      const { minX, minY, maxX, maxY } = frame;
      const pixel = 1.06 * Math.max((maxX - minX) / canvas.clientWidth, (maxY - minY) / canvas.clientHeight);
      Object.assign(camera, { x: (minX + maxX) / 2, y: (minY + maxY) / 2, pixel });
    }
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    const scale = devicePixelRatio / camera.pixel;
    pen.setTransform(scale, 0, 0, -up() * scale, canvas.width / 2 - camera.x * scale, canvas.height / 2 + up() * camera.y * scale);
    for (const cell of scene.cells) paint([{ rect: cell.bounds }], nodeColour(cell.node), '0d');
    const shapes = (test) => scene.colliders.filter(({ id }) => test(id)).map(({ shape }) => shape);
    paint(shapes((id) => !scene.touching.has(id)), PLAIN, '40');
    paint(shapes((id) => scene.touching.has(id)), TOUCHING, 'b0');
    if (probe) paint(scene.hit.map(({ shape }) => shape), HIT_COLOUR, 'e0');
    if (probe) paint([probe], HIT_COLOUR, '20');
    mark(clicked && [canvas.clientWidth / 2 + (clicked.x - camera.x) / camera.pixel, canvas.clientHeight / 2 - (up() * (clicked.y - camera.y)) / camera.pixel]);
    flipper.classList.toggle('chosen', up() < 0);
  }

  /** Gives what is drawn, and the words for it. @type {(seen: import('./page.js').Rect) => Promise<[object[], string]>} */
  async function shapesIn(seen) {
    const inView = { intersect: { rect: seen }, unordered: true, limit: MOST_SHAPES };
    const all = flat ? await countHits(world.name, inView)
      : Number((await call('ClusteringService/GetHeatMap', { world: world.name, bounds: seen, columns: 1, rows: 1 })).counts[0]);
    few = flat && all < MOST_SHAPES;
    if (few) return whole(inView).then((shapes) => [shapes, count(shapes.length, 'shape')]);
    const [levels, points] = await Promise.all([flat ? whole({ ...inView, unordered: false, filter: LEVELS, limit: MOST_LEVELS }) : [], sample(world, seen, 10 * camera.pixel)]);
    const outlines = levels.length ? ` and ${levels.length < MOST_LEVELS ? '' : 'the first '}${count(levels.length, 'outline')}` : '';
    return [[...levels, ...points.map(([id, x, y]) => ({ id, shape: { point: { x, y } } }))],
      `${count(all, 'shape')}, drawn as ${points.length < all ? 'a sample of ' : ''}${count(points.length, 'centre')}${outlines}`];
  }

  /** The parts of a Tiled level touch by design, so those pairs are left out. @type {(seen: import('./page.js').Rect, colliders: object[]) => Promise<string[][] | undefined>} */
  async function contactsIn(seen, colliders) {
    const reply = await call('ColliderService/GetContacts', { world: world.name, options: { region: { rect: seen } } }).catch(() => undefined);
    const level = new Set(colliders.filter(isTiled).map(({ id }) => id));
    return reply && (reply.contacts?.a ?? []).map((a, i) => [a, reply.contacts.b[i]]).filter((pair) => !pair.every((id) => level.has(id)));
  }

  /** @type {() => Promise<void>} */
  async function refresh() {
    const start = Date.now();
    tiled ??= flat && await hasTiledLevel(world);
    if (!framed) {
      const found = await frameOf(world, whole);
      if (!canvas.isConnected) return;
      if (!framed) [frame, framed] = [found ?? bounds, Boolean(found)];
      draw();
    }
    const seen = between(place(0, canvas.clientHeight), place(canvas.clientWidth, 0));
    const [[colliders, words], { cells }, hit] = await Promise.all([
      shapesIn(seen), call('WorldService/DescribeTree', { name: world.name }), probe ? hits.ask(probe).then(wholeHits) : []]);
    const pairs = few ? await contactsIn(seen, colliders) : undefined;
    if (few && colliders.length && colliders.some(isTiled) !== tiled) tiled = await hasTiledLevel(world);
    if (!canvas.isConnected) return;
    scene = { colliders, cells, touching: new Set(pairs?.flat()), hit };
    view.pause = !framed ? 500 : few ? 30 : Math.max(2000, Date.now() - start);
    part('summary').textContent = [words, pairs && count(pairs.length, 'contact'), count(cells.length, 'cell')].filter(Boolean).join(' · ');
    showLegend({ title: 'Shapes', entries: [[PLAIN, pairs ? 'free' : 'contacts are not shown'], pairs && [TOUCHING, 'in contact'], probe && [HIT_COLOUR, 'hit']].filter(Boolean) },
      { title: 'Cells on', entries: [...new Set(cells.map(({ node }) => node))].map((node) => [nodeColour(node), nodeName(node)]) });
    showLoading(false);
    draw();
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    grabbed = place(event.offsetX, event.offsetY);
  };
  canvas.onpointerup = () => { grabbed = undefined; };
  canvas.onpointermove = (event) => {
    if (!grabbed || tool !== 'pan') return;
    const { x, y } = place(event.offsetX, event.offsetY);
    const [dx, dy] = [x - grabbed.x, y - grabbed.y];
    if (dx || dy) moveCamera({ x: camera.x - dx, y: camera.y - dy });
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const { x, y } = place(event.offsetX, event.offsetY);
    const factor = Math.exp(event.deltaY / 500);
    moveCamera({ x: x + (camera.x - x) * factor, y: y + (camera.y - y) * factor, pixel: camera.pixel * factor });
  };
  const choose = sketch(canvas, {
    place: (event) => place(event.offsetX, event.offsetY),
    circle: (from, { x, y }) => ({ circle: { ...from, radius: Math.hypot(x - from.x, y - from.y) } }),
    async click(at) {
      if (!flat) return;
      clicked = at;
      draw();
      await showWhatIsAt(world.name, { ...rounded(at, camera.pixel), radius: REACH_PIXELS * camera.pixel });
    },
    drawn(shape) {
      probe = rounded(shape, camera.pixel);
      draw();
    },
  });
  showTools(flat ? SKETCH_TOOLS : { pan: 'Pan' }, (chosen) => {
    choose(chosen);
    [tool, probe, clicked] = [chosen, undefined, undefined];
    hits.clear();
    draw();
  });
  part('tools').appendChild(element('button', { name: 'fit', title: 'Show all of the data' }, 'Fit')).onclick = () => {
    framed = false;
    memory.keep('camera', undefined);
    showLoading(true);
  };
  part('tools').appendChild(flipper).onclick = () => {
    memory.keep('yDown', up() > 0);
    draw();
  };
  new ResizeObserver(() => canvas.isConnected && draw()).observe(canvas);
  const view = {
    refresh,
    pause: 30,
    close() {
      hits.clear();
      canvas.remove();
    },
  };
  return view;
}
