// Sends the player's wishes, and shows what the server says.
import { Scene } from './scene.js';

const DIRECTIONS = new Map([['KeyW', [0, -1]], ['KeyA', [-1, 0]], ['KeyS', [0, 1]], ['KeyD', [1, 0]],
  ['ArrowUp', [0, -1]], ['ArrowLeft', [-1, 0]], ['ArrowDown', [0, 1]], ['ArrowRight', [1, 0]]]);

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector('canvas'));
const scene = new Scene(canvas);
const socket = new WebSocket(`ws://${location.host}/`);
/** @type {Map<string, number[]>} */
const held = new Map();

/** @param {import('./messages.js').FromPage} wish */
function send(wish) {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(wish));
}

function walk() {
  const [x, y] = [0, 1].map((axis) => Math.sign([...held.values()].reduce((sum, direction) => sum + direction[axis], 0)));
  send({ type: 'walk', x, y });
}

socket.addEventListener('message', ({ data }) => {
  /** @type {import('./messages.js').FromServer} */
  const message = JSON.parse(data);
  scene.apply(message);
  if (message.type === 'welcome') element('name').textContent = message.key;
  if (message.type === 'scores') {
    element('scores').replaceChildren(...message.scores.sort((a, b) => b.score - a.score)
      .map(({ key, score }) => Object.assign(document.createElement('li'), { textContent: `${key}: ${score}` })));
  }
  if (message.type === 'sight') {
    element('others').textContent = scene.others().join(', ') || 'nobody';
    element('position').textContent = scene.position()?.map(Math.round).join(', ') ?? '';
  }
});
socket.addEventListener('close', () => (element('name').textContent = 'Disconnected'));

addEventListener('keydown', (event) => {
  const direction = DIRECTIONS.get(event.code);
  if (!direction) return;
  event.preventDefault();
  held.set(event.code, direction);
  if (!event.repeat) walk();
});
addEventListener('keyup', ({ code }) => held.delete(code) && walk());
addEventListener('blur', () => {
  held.clear();
  walk();
});
canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => {
  send({ type: 'shoot', angle: Math.atan2(offsetY - canvas.clientHeight / 2, offsetX - canvas.clientWidth / 2), seen: scene.shownTime() });
});

requestAnimationFrame(function frame() {
  scene.draw();
  requestAnimationFrame(frame);
});
