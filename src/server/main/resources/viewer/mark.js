// @ts-check
// The ring where the user has clicked.
import { element, part } from './page.js';

/** How near to a point a click must be. */
export const REACH_PIXELS = 8;

/** For a view that is one canvas. @type {() => (at?: [left: number, top: number]) => void} gives the way to place it, or to hide it */
export function clickMark() {
  const ring = part('stage').appendChild(element('div', { className: 'clicked', hidden: true }));
  return (at) => {
    ring.hidden = !at;
    if (at) Object.assign(ring.style, { left: `${at[0]}px`, top: `${at[1]}px` });
  };
}
