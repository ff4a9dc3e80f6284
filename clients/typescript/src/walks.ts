import type * as api from './wire/messages.js';
import { refOf, type Ref } from './wire/values.js';

/** How a character meets the level. Without `up` there is no ground, as in a top-down game. */
export type WalkSettings = Omit<api.SlideInit, 'shape' | 'collider' | 'motion'>;

/** Slides that move their colliders, as columns, which may be typed arrays. */
export interface Walks extends Omit<api.WalksInit, 'settings'> {
  settings?: WalkSettings;
}

/** Where walks ended, in their order. `to` is the next tick's `from`. */
export interface Walked extends Omit<api.Walked, 'ground' | 'groundKeys'> {
  /** What each stands on. */
  ground: (Ref | undefined)[];
}

export function toWalked({ ground, groundKeys, ...columns }: api.Walked): Walked {
  return { ...columns, ground: columns.grounded.map((grounded, i) => (grounded ? refOf(ground[i], groundKeys[i]) : undefined)) };
}
