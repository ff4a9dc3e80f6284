// A planar world, live on a canvas.
import { showWhatIsAt } from './details.js';
import { call, count, element, nodeColour, part, rect, sample, showDetails, showTools } from './page.js';
import { trace } from './shapes.js';
import { sketch, SKETCH_TOOLS } from './sketch.js';
import { vertexCache } from './vertices.js';

/** With more than this in view, a level of detail stands in for the shapes. */
const MOST_SHAPES = 5000;
const LEVELS = { kinds: ['POLYGON', 'AREA', 'PATH', 'COMPOUND'].map((kind) => `SHAPE_KIND_${kind}`) };

/** @type {(world: import('./page.js').World) => import('./page.js').View} */
export function planarView(world) {
  const canvas = part('stage').appendChild(element('canvas', {}));
  const pen = canvas.getContext('2d');
  const bounds = rect(world.bounds);
  const flat = world.dimensions === 2;
  const whole = vertexCache(world.name);
  const camera = {
    x: (bounds.minX + bounds.maxX) / 2,
    y: (bounds.minY + bounds.maxY) / 2,
    pixel: 1.06 * Math.max((bounds.maxX - bounds.minX) / canvas.clientWidth, (bounds.maxY - bounds.minY) / canvas.clientHeight),
  };
  let scene = { colliders: [], cells: [], touching: new Set(), hit: new Set() };
  let [tool, probe, grabbed] = ['pan', undefined, undefined];

  /** @type {(left: number, top: number) => {x: number, y: number}} */
  const place = (left, top) =>
    ({ x: camera.x + (left - canvas.clientWidth / 2) * camera.pixel, y: camera.y - (top - canvas.clientHeight / 2) * camera.pixel });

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
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    const scale = devicePixelRatio / camera.pixel;
    pen.setTransform(scale, 0, 0, -scale, canvas.width / 2 - camera.x * scale, canvas.height / 2 + camera.y * scale);
    for (const cell of scene.cells) paint([{ rect: cell.bounds }], nodeColour(cell.node), '0d');
    const shapes = (test) => scene.colliders.filter(({ id }) => test(id)).map(({ shape }) => shape);
    paint(shapes((id) => !scene.touching.has(id)), '#7f90ab', '40');
    paint(shapes((id) => scene.touching.has(id)), '#ffb454', 'b0');
    paint(shapes((id) => scene.hit.has(id)), '#7ee0a8', 'e0');
    if (probe) paint([probe], '#7ee0a8', '20');
  }

  /** @type {(query: object) => Promise<any>} */
  const ask = async (query) => (await call('ColliderService/Query', { world: world.name, queries: [query] })).results[0];

  /** @type {() => Promise<void>} */
  async function refresh() {
    const [low, high] = [place(0, canvas.clientHeight), place(canvas.clientWidth, 0)];
    const seen = { minX: low.x, minY: low.y, maxX: high.x, maxY: high.y };
    const inView = { intersect: { rect: seen }, boundingBoxes: true, unordered: true, limit: MOST_SHAPES };
    const few = flat && Number((await ask({ ...inView, detail: 'DETAIL_COUNT' })).count ?? 0) < MOST_SHAPES;
    const [colliders, { contacts }, { cells }, found] = await Promise.all([
      few ? whole(inView) : Promise.all([flat ? whole({ ...inView, unordered: false, filter: LEVELS, limit: 500 }) : [], sample(world, seen, 10 * camera.pixel)])
        .then(([levels, points]) => [...levels, ...points.map(([id, x, y]) => ({ id, shape: { point: { x, y } } }))]),
      few ? call('ColliderService/GetContacts', { world: world.name, options: { region: { rect: seen } } }).catch(() => ({})) : {},
      call('WorldService/DescribeTree', { name: world.name }),
      probe && ask({ intersect: probe, detail: 'DETAIL_HITS', limit: 500 }),
    ]);
    if (!canvas.isConnected) return;
    scene = { colliders, cells, touching: new Set([...contacts?.a ?? [], ...contacts?.b ?? []]), hit: new Set(found?.ids) };
    view.pause = few ? 30 : 2000;
    part('summary').textContent = [few ? `${count(colliders.length, 'shape')} · ${count(contacts?.a?.length, 'contact')}`
      : `a sample of ${count(colliders.length, 'point')}`, count(cells.length, 'cell')].join(' · ');
    if (found && probe) {
      showDetails(`${count(found.ids?.length, 'hit')}, in order`, (found.hits ?? []).slice(0, 50).map(({ collider, depth = 0 }) =>
        [collider.key ?? collider.id, `${Object.keys(collider.shape)[0]}, ${depth.toPrecision(3)} deep`]));
    }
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
    Object.assign(camera, { x: camera.x - dx, y: camera.y - dy });
    draw();
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const { x, y } = place(event.offsetX, event.offsetY);
    const factor = Math.exp(event.deltaY / 500);
    Object.assign(camera, { x: x + (camera.x - x) * factor, y: y + (camera.y - y) * factor, pixel: camera.pixel * factor });
    draw();
  };
  const choose = sketch(canvas, {
    place: (event) => place(event.offsetX, event.offsetY),
    circle: (from, { x, y }) => ({ circle: { ...from, radius: Math.hypot(x - from.x, y - from.y) } }),
    box(from, { x, y }) {
      const length = Math.hypot(x - from.x, y - from.y);
      return { box: { ...from, axisX: (x - from.x) / length, axisY: (y - from.y) / length, halfWidth: length, halfHeight: length / 2.5 } };
    },
    click: async (at) => flat && showWhatIsAt(world.name, { ...at, radius: 4 * camera.pixel }),
    drawn(shape) {
      probe = shape;
      draw();
    },
  });
  showTools(flat ? SKETCH_TOOLS : { pan: 'Pan' }, (chosen) => {
    choose(chosen);
    [tool, probe] = [chosen, undefined];
    part('details').replaceChildren();
  });
  const view = { refresh, pause: 30, close: () => canvas.remove() };
  return view;
}
