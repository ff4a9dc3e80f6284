// @ts-check
// A hit leaves the vertices of a large shape out. They are fetched here, and again when it has moved or may have been put anew.
import { call } from './page.js';

/** @typedef {{id: string, key?: string, shape: Record<string, any>, placement?: object, properties?: Record<string, unknown>}} Collider */
/** @typedef {{collider: Collider} & Record<string, any>} Hit */

export const POINTS = { kinds: ['SHAPE_KIND_POINT'] };
/** Nothing in a hit tells new vertices from old ones, so they are fetched again after so many times as long as that takes. */
const REST = 20;
const LEAST_REST_MS = 1000;

/** @type {(world: string, query: object) => Promise<number>} */
export const countHits = async (world, query) =>
  Number((await call('ColliderService/Query', { world, queries: [{ ...query, limit: 0, detail: 'DETAIL_COUNT' }] })).results[0].count ?? 0);

/** @type {(world: string, query: object) => Promise<Hit[]>} */
export const hitsOf = async (world, query) =>
  (await call('ColliderService/Query', { world, queries: [{ ...query, detail: 'DETAIL_HITS' }] })).results[0].hits ?? [];

/**
 * @param {string} world
 * @returns {(hits: Hit[]) => Promise<Collider[]>} gives their colliders whole. A large shape stays the same object until it changes.
 */
export function verticesOfHits(world) {
  /** @type {Map<string, Collider>} */
  let known = new Map();
  let trustedUntil = 0;
  /** @type {(a: unknown, b: unknown) => boolean} */
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  return async (hits) => {
    const colliders = hits.map(({ collider }) => collider);
    const large = colliders.filter(({ placement }) => placement);
    const start = Date.now();
    const ids = large.filter(({ id, placement }) => start > trustedUntil || !same(known.get(id)?.placement, placement)).map(({ id }) => id);
    /** @type {Collider[]} */
    const fetched = ids.length ? (await call('ColliderService/Get', { world, ids })).colliders ?? [] : [];
    for (const collider of fetched) {
      const old = known.get(collider.id)?.shape;
      known.set(collider.id, old && same(old, collider.shape) ? { ...collider, shape: old } : collider);
    }
    if (start > trustedUntil) trustedUntil = Date.now() + Math.max(LEAST_REST_MS, REST * (Date.now() - start));
    const seen = new Set(large.map(({ id }) => id));
    known = new Map([...known].filter(([id]) => seen.has(id)));
    return colliders.flatMap((collider) => (collider.placement ? known.get(collider.id) ?? [] : collider));
  };
}

/** @type {(world: string) => (query: object) => Promise<Collider[]>} gives the colliders that a query hits, whole */
export function vertexCache(world) {
  const whole = verticesOfHits(world);
  return async (query) => whole(await hitsOf(world, query));
}
