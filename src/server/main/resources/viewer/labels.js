// @ts-check
// The names of map clusters by property.
import { hitsOf, POINTS } from './vertices.js';

const [WIDTH, HEIGHT] = [56, 44];
const SAMPLE = 500;

/** Those of a sample of the points in view. @type {(world: string, bounds: import('./page.js').Rect) => Promise<string[]>} */
export async function propertyNames(world, bounds) {
  const hits = await hitsOf(world, { intersect: { rect: bounds }, filter: POINTS, limit: SAMPLE, unordered: true });
  return [...new Set(hits.flatMap(({ collider }) => Object.keys(collider.properties ?? {})))];
}

/** @type {(cluster: Record<string, any>, property: string) => string} */
function valueOf({ collider, aggregates }, property) {
  const value = collider ? collider.properties?.[property] : Object.keys(aggregates?.[property]?.counts ?? {})[0];
  return value === undefined ? `no ${property}` : typeof value === 'string' ? value : JSON.stringify(value);
}

/**
 * Gives each a `title`, and a `caption` unless that would cover the caption of one before it.
 * @type {(map: L.Map, clusters: Record<string, any>[], property: string) => Record<string, any>[]}
 */
export function labelled(map, clusters, property) {
  /** @type {L.Point[]} */
  const taken = [];
  return clusters.map((cluster) => {
    const [at, title] = [map.project([cluster.y ?? 0, cluster.x ?? 0]), valueOf(cluster, property)];
    const free = taken.every(({ x, y }) => Math.abs(x - at.x) > WIDTH || Math.abs(y - at.y) > HEIGHT);
    if (free) taken.push(at);
    return { ...cluster, title, caption: free ? title : undefined };
  });
}
