// @ts-check
// The properties of what was clicked.
import { countOf } from './legend.js';
import { detailLines, element, part } from './page.js';
import { countHits, hitsOf } from './vertices.js';

const MOST_SHOWN = 20;

/** @type {(collider: import('./vertices.js').Collider) => string} */
export const nameOf = ({ key, id }) => key ?? id;

/** @type {(x?: number, y?: number) => string} */
const placeText = (x = 0, y = 0) => `${+x.toFixed(6)}, ${+y.toFixed(6)}`;

/** Shows the points near a click, then the shapes under it, or else those near it. @type {(world: string, at: {x: number, y: number, radius: number}) => Promise<void>} */
export async function showWhatIsAt(world, { x, y, radius }) {
  const mine = element('small', {}, 'Loading…');
  part('details').replaceChildren(mine);
  const near = await hitsOf(world, { nearest: { point: { x, y }, maxDistance: radius }, limit: MOST_SHOWN })
    .catch((error) => { mine.remove(); throw error; });
  const all = near.length < MOST_SHOWN ? near.length : await countHits(world, { intersect: { circle: { x, y, radius } } });
  if (!mine.isConnected) return;
  const shapes = near.filter(({ collider }) => !collider.shape.point);
  const under = shapes.filter(({ distance }) => !distance);
  const hits = [...near.filter(({ collider }) => collider.shape.point), ...(under.length && all === near.length ? under : shapes)];
  const notes = !all ? [`Nothing at ${placeText(x, y)}`] : all > near.length ? [`Here: ${countOf(near.length, all, 'collider', 'the nearest')}`] : [];
  part('details').replaceChildren(...notes.map((note) => element('small', {}, note)), ...hits.flatMap(({ collider }) => {
    const { point } = collider.shape;
    /** @type {[string, unknown]} */
    const place = point ? ['at', placeText(point.x, point.y)] : ['shape', Object.keys(collider.shape)[0]];
    return detailLines(nameOf(collider), [place, ...Object.entries(collider.properties ?? {})]);
  }));
}
