// @ts-check
// The properties of what was clicked.
import { detailLines, part } from './page.js';
import { hitsOf } from './vertices.js';

const MOST_SHOWN = 20;

/** @type {(collider: import('./vertices.js').Collider) => string} */
export const nameOf = ({ key, id }) => key ?? id;

/** Shows the points near a click, then the shapes under it, or else those near it. @type {(world: string, at: {x: number, y: number, radius: number}) => Promise<void>} */
export async function showWhatIsAt(world, { x, y, radius }) {
  const near = await hitsOf(world, { nearest: { point: { x, y }, maxDistance: radius }, limit: MOST_SHOWN });
  const shapes = near.filter(({ collider }) => !collider.shape.point);
  const under = shapes.filter(({ distance }) => !distance);
  const hits = [...near.filter(({ collider }) => collider.shape.point), ...(under.length ? under : shapes)];
  part('details').replaceChildren(...hits.flatMap(({ collider }) => {
    const { point } = collider.shape;
    /** @type {[string, unknown]} */
    const place = point ? ['at', `${+(point.x ?? 0).toFixed(6)}, ${+(point.y ?? 0).toFixed(6)}`] : ['shape', Object.keys(collider.shape)[0]];
    return detailLines(nameOf(collider), [place, ...Object.entries(collider.properties ?? {})]);
  }));
}
