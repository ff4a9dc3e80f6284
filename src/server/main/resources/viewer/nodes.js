// @ts-check
// The list of nodes.
import { call, count, element, nodeColour, part } from './page.js';

/** @typedef {{address: string, clientAddress?: string, state: string, cellCount?: number, heapBytes?: string, colliderCount?: string}} Member */

/** @type {Member[]} */
let members = [];

/** @type {(address: string) => string} */
export const nodeName = (address) =>
  (members.length > 1 ? members.find((member) => member.address === address)?.clientAddress ?? address : location.host);

/** @type {(about: (member: Member) => string[]) => void} */
function show(about) {
  part('nodes').replaceChildren(...members.map((member) => {
    const swatch = element('span', { className: 'swatch' });
    swatch.style.background = nodeColour(member.address);
    return element('div', { className: 'node' }, swatch, nodeName(member.address), ...about(member).map((line) => element('small', {}, line)));
  }));
}

/** @type {(error: Error) => never} */
export function doubtNodes(error) {
  show(() => ['state unknown']);
  throw error;
}

/** @type {() => Promise<void>} */
export async function listNodes() {
  members = (await call('NodeService/GetStatus', {}).catch(doubtNodes)).nodes;
  show(({ state, cellCount, heapBytes, colliderCount }) => (heapBytes
    ? [`${state} · ${count(cellCount, 'cell')} · ${Math.round(Number(heapBytes) / 2 ** 20)} MiB`, count(colliderCount, 'collider')]
    : [state === 'up' ? 'no answer' : state]));
}
