// The messages that are plain values in JavaScript.
import { isList, objectOf } from './checks.js';

/** An id comes back as a number up to 2^53 - 1, and as a bigint above that. */
export type Id = number | bigint;
/** Names a collider: by its key, or by its id. */
export type Ref = string | Id;
export type Position = ArrayLike<number> | { x: number; y: number; z?: number };
export type Bounds = readonly [minX: number, minY: number, maxX: number, maxY: number] | { minX: number; minY: number; maxX: number; maxY: number };
export type Json = null | boolean | number | string | readonly Json[] | Properties;
export type Properties = { [name: string]: Json | undefined };

/** The key that a reply has for an id, or else the id. */
export const refOf = (id: Id, key: string | undefined): Ref => key || id;

/** As it comes back in a reply. */
export const normal = (ref: Ref): Ref => (typeof ref === 'bigint' && ref <= Number.MAX_SAFE_INTEGER ? Number(ref) : ref);

export function coordinates(position: unknown): number[] {
  if (isList(position)) return Array.from(position) as number[];
  const { x, y, z } = objectOf(position) as Record<string, number>;
  return z === undefined ? [x, y] : [x, y, z];
}
