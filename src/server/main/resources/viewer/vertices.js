// @ts-check
// A hit leaves the vertices of a large shape out. They are fetched here, and again when it has moved.
import { call } from './page.js';

/** @typedef {{id: string, key?: string, shape: Record<string, any>, placement?: object, properties?: Record<string, unknown>}} Collider */
/** @typedef {{collider: Collider} & Record<string, any>} Hit */

/** @type {(world: string, query: object) => Promise<Hit[]>} */
export const hitsOf = async (world, query) =>
  (await call('ColliderService/Query', { world, queries: [{ ...query, detail: 'DETAIL_HITS' }] })).results[0].hits ?? [];

/**
 * @param {string} world
 * @returns {(query: object) => Promise<Collider[]>} gives the colliders that a query hits, whole
 */
export function vertexCache(world) {
  /** @type {Map<string, Collider>} */
  let known = new Map();
  return async (query) => {
    const colliders = (await hitsOf(world, query)).map(({ collider }) => collider);
    const large = colliders.filter(({ placement }) => placement);
    const ids = large.filter(({ id, placement }) => JSON.stringify(known.get(id)?.placement) !== JSON.stringify(placement)).map(({ id }) => id);
    /** @type {Collider[]} */
    const fetched = ids.length ? (await call('ColliderService/Get', { world, ids })).colliders ?? [] : [];
    const seen = new Set(large.map(({ id }) => id));
    known = new Map([...known.values(), ...fetched].filter(({ id }) => seen.has(id)).map((collider) => [collider.id, collider]));
    return colliders.flatMap((collider) => (collider.placement ? known.get(collider.id) ?? [] : collider));
  };
}
