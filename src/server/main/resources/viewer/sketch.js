// @ts-check
// Drawing a region with the pointer: a drag makes a circle or a box, and clicks make a polygon.
import { showProblem } from './problems.js';

/** @typedef {{x: number, y: number}} Place */
/**
 * @typedef {object} Space
 * @property {(event: PointerEvent) => Place} place
 * @property {(from: Place, to: Place) => object} circle
 * @property {(at: Place) => Promise<void>} click while nothing is being drawn
 * @property {(shape: Record<string, any>) => void} drawn
 */

export const SKETCH_TOOLS = { pan: 'Pan', circle: 'Circle', box: 'Box', polygon: 'Polygon' };
const CLICK_PIXELS = 4;

/** @type {(a: Place, b: Place) => import('./page.js').Rect} */
export const between = (a, b) => ({ minX: Math.min(a.x, b.x), minY: Math.min(a.y, b.y), maxX: Math.max(a.x, b.x), maxY: Math.max(a.y, b.y) });

/** @type {(surface: HTMLElement, space: Space) => (tool: string) => void} gives the way to choose a tool */
export function sketch(surface, space) {
  let tool = 'pan';
  /** @type {PointerEvent | undefined} */
  let pressed;
  /** @type {PointerEvent | undefined} */
  let lastCorner;
  /** @type {Place} */
  let from;
  /** @type {number[]} */
  let xy = [];
  /** @type {(a: PointerEvent, b?: PointerEvent) => boolean} */
  const together = (a, b) => b !== undefined && Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) < CLICK_PIXELS;

  /** A second click in the same place ends the polygon. @type {(event: PointerEvent) => void} */
  function addCorner(event) {
    xy = together(event, lastCorner) ? [] : [...xy, from.x, from.y];
    lastCorner = event;
    if (xy.length) space.drawn(xy.length > 4 ? { polygon: { xy } } : xy.length > 2 ? { path: { xy } } : { point: from });
  }

  surface.addEventListener('pointerdown', (event) => {
    if (event.button || /** @type {Element} */ (event.target).closest('.leaflet-control, .leaflet-marker-icon')) return;
    [pressed, from] = [event, space.place(event)];
    if (tool !== 'pan') surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener('pointermove', (event) => {
    if (!pressed || together(event, pressed)) return;
    if (tool === 'circle') space.drawn(space.circle(from, space.place(event)));
    if (tool === 'box') space.drawn({ rect: between(from, space.place(event)) });
  });
  surface.addEventListener('pointerup', (event) => {
    if (tool === 'polygon' && together(event, pressed)) addCorner(event);
    if (tool === 'pan' && together(event, pressed)) space.click(from).then(() => showProblem('click'), (error) => showProblem('click', error));
    pressed = undefined;
  });
  return (chosen) => { [tool, xy, lastCorner] = [chosen, [], undefined]; };
}
