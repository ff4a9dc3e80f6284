// Sends the player's wishes, acts on them at once, and shows what the server says.
import { Prediction } from './prediction.js';
import { Scene } from './scene.js';
import { LONGEST_WALK } from './walking.js';

const DIRECTIONS = new Map([['KeyW', [0, -1]], ['KeyA', [-1, 0]], ['KeyS', [0, 1]], ['KeyD', [1, 0]],
  ['ArrowUp', [0, -1]], ['ArrowLeft', [-1, 0]], ['ArrowDown', [0, 1]], ['ArrowRight', [1, 0]]]);
/** In milliseconds. */
const [LONGEST_SILENCE, REJOIN] = [2000, 1000];

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector('canvas'));
let [scene, prediction] = [new Scene(canvas), new Prediction()];
let socket = join();
/** @type {Map<string, number[]>} */
const held = new Map();
let [strides, facing, lastFrame, lastTick] = [0, 0, performance.now(), performance.now()];
let trouble = '';

/** @param {import('./messages.js').FromPage} wish */
function send(wish) {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(wish));
}

/** @param {number} duration */
function walk(duration) {
  const [x, y] = [0, 1].map((axis) => Math.sign([...held.values()].reduce((sum, direction) => sum + direction[axis], 0)));
  if (!(x || y) || socket.readyState !== WebSocket.OPEN) return;
  const stride = { number: ++strides, x, y, duration };
  facing = Math.atan2(y, x);
  prediction.walk(stride, scene.obstacles());
  send({ type: 'walk', ...stride });
}

/** @param {import('./messages.js').FromServer} message */
function hear(message) {
  if (message.type === 'welcome') {
    [scene, prediction] = [new Scene(canvas), new Prediction()];
    element('name').textContent = message.key;
    trouble = '';
  }
  scene.apply(message);
  if (message.type === 'scores') {
    element('scores').replaceChildren(...message.scores.sort((a, b) => b.score - a.score)
      .map(({ key, score }) => Object.assign(document.createElement('li'), { textContent: `${key}: ${score}` })));
  }
  if (message.type === 'tick') {
    prediction.reconcile(message, scene.obstacles());
    lastTick = performance.now();
  }
  if (message.type === 'sight') element('others').textContent = scene.others().join(', ') || 'nobody';
}

function join() {
  // Beside the page, so that it has the page's TLS and path behind a proxy.
  const opened = new WebSocket(new URL('.', location.href).href.replace(/^http/, 'ws'));
  opened.addEventListener('message', ({ data }) => hear(JSON.parse(data)));
  opened.addEventListener('close', ({ reason }) => {
    element('name').textContent = 'Disconnected';
    trouble = `${reason || 'The server does not answer.'} Trying again.`;
    setTimeout(() => (socket = join()), REJOIN);
  });
  return opened;
}

addEventListener('keydown', (event) => {
  const direction = DIRECTIONS.get(event.code);
  if (!direction) return;
  event.preventDefault();
  held.set(event.code, direction);
});
addEventListener('keyup', ({ code }) => held.delete(code));
addEventListener('blur', () => held.clear());
canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => {
  send({ type: 'shoot', angle: Math.atan2(offsetY - canvas.clientHeight / 2, offsetX - canvas.clientWidth / 2), seen: scene.shownTime() });
});

requestAnimationFrame(function frame(now) {
  walk(Math.max(0, Math.min(LONGEST_WALK / 2, now - lastFrame)));
  lastFrame = now;
  element('position').textContent = prediction.at?.map(Math.round).join(', ') ?? '';
  const notice = trouble || (now - lastTick > LONGEST_SILENCE ? 'Waiting for the game.' : '');
  // A screen reader says it again each time that it is set.
  if (element('notice').textContent !== notice) element('notice').textContent = notice;
  scene.draw(prediction.shown(), facing);
  requestAnimationFrame(frame);
});
