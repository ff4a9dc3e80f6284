// Replies as callers see them.
import { CODES, QuadratError } from './errors.js';
import type { Collider, Hit as HitMessage, Pairs, QueryResult, Vector } from './wire/messages.js';
import { refOf, type Id, type Ref } from './wire/values.js';

/** A collider that a query found. */
export interface Found {
  id: Id;
  key: string | undefined;
}

/** The same with the whole collider, and how it was met. */
export type Hit = Collider & Omit<HitMessage, 'collider'>;

/** How a slide ends. */
export interface Footing {
  grounded: boolean;
  /** What it stands on. */
  ground?: Ref;
  groundNormal?: Vector;
  /** It overlaps something, and there is no room to free it. */
  crushed: boolean;
}

/** The answer to a query of any kind. Its `detail` says which fields are filled. */
export interface Answer extends Footing {
  found: Found[];
  hits: Hit[];
  count: number;
  any: boolean;
  /** For a slide: the motion achieved. */
  motion?: Vector;
  /** With `keepGoing`: why it has no answer. */
  error?: QuadratError;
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

export function toFooting({ grounded, ground, groundKey, groundNormal, crushed }: QueryResult): Footing {
  return { grounded, ground: ground === undefined ? undefined : refOf(ground, groundKey), groundNormal, crushed };
}

export function toAnswer(result: QueryResult): Answer {
  const { count, any, motion } = result;
  const hits = toHits(result);
  const found = hits.length ? hits.map(({ id, key }) => ({ id, key })) : toFound(result);
  const error = result.error && new QuadratError(CODES[result.error.code] ?? 'UNKNOWN', result.error.message);
  return { found, hits, count, any, motion, ...toFooting(result), error };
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
