// @ts-check
// What a view's colours mean.
import { element, part } from './page.js';

/** @typedef {{title: string, entries: [colour: string, label: string][]}} Legend */

/** With none, the box is hidden. @type {(legend?: Legend) => void} */
export function showLegend(legend) {
  const rows = (legend?.entries ?? []).map(([background, label]) => {
    const swatch = element('span', { className: 'swatch' });
    swatch.style.background = background;
    return element('div', {}, swatch, label);
  });
  part('legend').replaceChildren(...(legend && rows.length ? [element('strong', {}, legend.title), ...rows] : []));
}
