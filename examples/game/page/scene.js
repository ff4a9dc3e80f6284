import { edgesOf } from './prediction.js';
import { RADIUS } from './walking.js';

/** Others are shown this many milliseconds in the past, between two known places, so that they move smoothly. */
const DELAY = 100;
const [TICK, SHOT_FADES] = [1000 / 30, 250];
/** Farther than this in one update is a new start, and not a walk. */
const LONGEST_STRIDE = 100;

/** @typedef {{ shape: import('quadrat').Shape, trail: { time: number, x: number, y: number }[] }} Thing */

/** What the player can see, drawn around the player. */
export class Scene {
  /** @type {Map<string, Thing>} */
  #things = new Map();
  /** @type {{ from: number[], to: number[], fired: number }[]} */
  #shots = [];
  #me = { key: '', sight: 0 };
  /** The server's clock less ours. */
  #offset = 0;
  #pen;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  }

  /** The time at which others are shown. A shot carries it, so that the server can rewind. */
  shownTime() {
    return performance.now() + this.#offset - DELAY;
  }

  others() {
    return [...this.#things.keys()].filter((name) => name.startsWith('Player') && name !== this.#me.key);
  }

  /** What the player would walk into, as last seen. */
  obstacles() {
    return [...this.#things].flatMap(([name, thing]) => {
      if (name.startsWith('wall')) return edgesOf(thing.shape);
      const at = placeAt(thing, Infinity);
      return name.startsWith('Player') && name !== this.#me.key ? [{ from: at, to: at, radius: RADIUS }] : [];
    });
  }

  /** @param {import('./messages.js').FromServer} message */
  apply(message) {
    if (message.type === 'welcome') this.#me = message;
    if (message.type === 'shot') this.#shots = [...this.#shots.slice(-50), { ...message, fired: performance.now() }];
    if (message.type === 'tick') {
      const error = message.time - performance.now() - this.#offset;
      this.#offset += Math.abs(error) > DELAY ? error : error / 10;
    }
    if (message.type !== 'sight') return;
    for (const name of message.gone) this.#things.delete(name);
    for (const { name, shape } of message.things) {
      const { x = 0, y = 0 } = (shape.compound?.parts[0] ?? shape).circle ?? {};
      let trail = this.#things.get(name)?.trail.slice(-10) ?? [];
      const last = trail.at(-1);
      if (last && Math.hypot(x - last.x, y - last.y) > LONGEST_STRIDE) trail = [];
      // It has been standing still until the tick before.
      else if (last && message.time - last.time > 3 * TICK) trail.push({ ...last, time: message.time - TICK });
      this.#things.set(name, { shape, trail: [...trail, { time: message.time, x, y }] });
    }
  }

  /** @param {number[] | undefined} at where the player is @param {number} facing */
  draw(at, facing) {
    const [pen, time] = [this.#pen, this.shownTime()];
    pen.reset();
    if (!at) return;
    const [x, y] = at;
    pen.translate(pen.canvas.width / 2 - x, pen.canvas.height / 2 - y);
    this.#disc([x, y], this.#me.sight, '#1b2230');
    pen.clip();
    Object.assign(pen, { lineCap: 'round', lineJoin: 'round', textAlign: 'center', font: '14px system-ui' });
    for (const [name, thing] of this.#things) {
      if (name.startsWith('wall')) this.#wall(thing.shape);
      else if (name.startsWith('gem')) this.#disc(placeAt(thing, time), thing.shape.circle?.radius ?? 0, '#ffd166');
      else if (name === this.#me.key) this.#figure(thing.shape, at, '#4cc9f0', facing);
      else {
        const [u, v] = placeAt(thing, time);
        this.#figure(thing.shape, [u, v], '#f7657a');
        pen.fillText(name, u, v - RADIUS - 8);
      }
    }
    for (const { from, to, fired } of this.#shots) {
      pen.globalAlpha = Math.max(0, 1 - (performance.now() - fired) / SHOT_FADES);
      Object.assign(pen, { strokeStyle: '#fff', lineWidth: 2 });
      pen.stroke(new Path2D(`M${from} ${to}`));
    }
  }

  /** Its hit boxes, on its body. @param {import('quadrat').Shape} shape @param {number[]} centre @param {string} colour @param {number} [facing] */
  #figure({ compound }, [x, y], colour, facing) {
    const [head, shoulders] = [compound?.parts[0].circle, compound?.parts[1].capsule];
    if (!head || !shoulders) return;
    const [halfX, halfY] = [shoulders.x2 - head.x, shoulders.y2 - head.y];
    const half = Math.hypot(halfX, halfY);
    const [dx, dy] = facing === undefined ? [halfX, halfY] : [-half * Math.sin(facing), half * Math.cos(facing)];
    this.#disc([x, y], RADIUS, `${colour}30`);
    Object.assign(this.#pen, { strokeStyle: `${colour}a0`, lineWidth: 2 * shoulders.radius });
    this.#pen.stroke(new Path2D(`M${x - dx},${y - dy} ${x + dx},${y + dy}`));
    this.#disc([x, y], head.radius, colour);
  }

  /** @param {import('quadrat').Shape} shape */
  #wall({ circle, rect, polygon, path }) {
    const pen = this.#pen;
    pen.fillStyle = pen.strokeStyle = '#55627a';
    pen.lineWidth = 2 * (path?.radius ?? 1);
    if (circle) this.#disc([circle.x, circle.y], circle.radius, pen.fillStyle);
    if (rect) pen.fillRect(rect.minX, rect.minY, rect.maxX - rect.minX, rect.maxY - rect.minY);
    if (polygon) pen.fill(new Path2D(`M${polygon.xy}Z`));
    if (path) pen.stroke(new Path2D(`M${path.xy}`));
  }

  /** @param {number[]} centre @param {number} radius @param {string} colour */
  #disc([x, y], radius, colour) {
    this.#pen.beginPath();
    this.#pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.#pen.fillStyle = colour;
    this.#pen.fill();
  }
}

/** @param {Thing} thing @param {number} time */
function placeAt({ trail }, time) {
  const next = trail.findIndex((place) => place.time > time);
  const [from, to] = next < 0 ? [trail[trail.length - 1], trail[trail.length - 1]] : [trail[Math.max(0, next - 1)], trail[next]];
  const share = from === to ? 0 : (time - from.time) / (to.time - from.time);
  return [from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)];
}
