// @ts-check
// What stands under a view: its counts, what its colours mean, and whether it is loading.
import { colour, count, element, part } from './page.js';

/** @typedef {{title: string, entries: [colour: string, label: string][]}} Legend */

/** The swatch for things that each have a colour of their own. */
export const MANY_COLOURS = `conic-gradient(${colour(0)} 25%, ${colour(1)} 0 50%, ${colour(2)} 0 75%, ${colour(3)} 0)`;

/** @type {(...legends: Legend[]) => void} */
export function showLegend(...legends) {
  part('legend').replaceChildren(...legends.filter(({ entries }) => entries.length).flatMap(({ title, entries }) => [
    element('strong', {}, title),
    ...entries.map(([background, label]) => {
      const swatch = element('span', { className: 'swatch' });
      swatch.style.background = background;
      return element('span', {}, swatch, label);
    })]));
}

/** @type {(loading: boolean) => void} */
export function showLoading(loading) {
  part('loading').hidden = !loading;
}

/** A count, and which of them are shown if not all. @type {(shown: number, all: number, thing: string, which?: string) => string} */
export const countOf = (shown, all, thing, which = 'the first') =>
  (shown < all ? `${which} ${shown.toLocaleString('en')} of ${count(all, thing)}` : count(shown, thing));
