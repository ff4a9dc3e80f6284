// @ts-check
// The properties of what was clicked.
import { detailLines, part } from './page.js';
import { hitsOf } from './vertices.js';

const MOST_SHOWN = 20;

/** @type {(collider: import('./vertices.js').Collider) => string} */
export const nameOf = ({ key, id }) => key ?? id;

/** Shows all that touches a circle, points first. @type {(world: string, circle: {x: number, y: number, radius: number}) => Promise<void>} */
export async function showWhatIsAt(world, circle) {
  const [points, all] = await Promise.all([{ kinds: ['SHAPE_KIND_POINT'] }, {}].map((filter) => hitsOf(world, { intersect: { circle }, filter, limit: MOST_SHOWN })));
  const hits = [...points.toSorted((a, b) => (a.distance ?? 0) - (b.distance ?? 0)), ...all.filter(({ collider }) => !collider.shape.point)];
  part('details').replaceChildren(...hits.flatMap(({ collider }) => {
    const { point } = collider.shape;
    /** @type {[string, unknown]} */
    const place = point ? ['at', `${+(point.x ?? 0).toFixed(6)}, ${+(point.y ?? 0).toFixed(6)}`] : ['shape', Object.keys(collider.shape)[0]];
    return detailLines(nameOf(collider), [place, ...Object.entries(collider.properties ?? {})]);
  }));
}
