// Replies as callers see them.
import type { Collider, Hit as HitMessage, Pairs, QueryResult, Vector } from './wire/messages.js';
import { refOf, type Id, type Ref } from './wire/values.js';

/** A collider that a query found. */
export interface Found {
  id: Id;
  key: string | undefined;
}

/** The same with the whole collider, and how it was met. */
export type Hit = Collider & Omit<HitMessage, 'collider'>;

/** The answer to a query of any kind. Its `detail` says which fields are filled. */
export interface Answer {
  found: Found[];
  hits: Hit[];
  count: number;
  any: boolean;
  /** For a slide: the motion achieved. */
  motion?: Vector;
  grounded: boolean;
}

/** Two colliders that touch. */
export interface Contact {
  a: Ref;
  b: Ref;
  /** With `normals`: moving a along it by the depth leaves it only touching b. */
  normal?: Vector;
  depth?: number;
  /** With `shares`: how far through the step, from 0 to 1, a pair that passed first touched. */
  share?: number;
}

export function toFound({ ids, keys }: QueryResult): Found[] {
  return keys.length ? ids.map((id, i) => ({ id, key: keys[i] || undefined })) : ids.map((id) => ({ id, key: undefined }));
}

export function toHits({ hits }: QueryResult): Hit[] {
  return hits.map(({ collider, ...how }) => Object.assign(collider, how));
}

export function toAnswer(result: QueryResult): Answer {
  const { count, any, motion, grounded } = result;
  const hits = toHits(result);
  return { found: hits.length ? hits.map(({ id, key }) => ({ id, key })) : toFound(result), hits, count, any, motion, grounded };
}

export function toContacts(pairs: Pairs | undefined): Contact[] {
  if (!pairs) return [];
  const { a, b, aKeys, bKeys, normals, depths, shares } = pairs;
  const axes = normals.length / a.length;
  return a.map((id, i) => {
    const contact: Contact = { a: refOf(id, aKeys[i]), b: refOf(b[i], bKeys[i]) };
    if (axes) contact.normal = { x: normals[axes * i], y: normals[axes * i + 1], z: axes > 2 ? normals[axes * i + 2] : 0 };
    if (depths.length) contact.depth = depths[i];
    if (shares.length) contact.share = shares[i];
    return contact;
  });
}
