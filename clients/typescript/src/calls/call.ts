import type { Endpoints, Patience } from '../transport/endpoints.js';
import { onAbort } from '../transport/waiting.js';
import type { Ref } from '../wire/values.js';

/** Sends calls of one kind as one request, and resolves each. If it throws, it has resolved none. */
export type Sender = (endpoints: Endpoints, world: string, calls: Call[], patience: Patience) => Promise<void>;

/** What a write does to its one collider, in the order in which a node applies them. */
export const [REMOVE, PUT, PATCH, MOVE, ACTIONS] = [0, 1, 2, 3, 4];

export interface Effect {
  action: number;
  /** Moves share a request only if they have the same columns, and the same `create`. */
  columns?: number | string;
  /** The part of the request with a move's `create`. It is sent once, as a node would merge two into one. */
  create?: Uint8Array;
  isObserved?: boolean;
  time?: number;
}

/** One caller's single call, from when it is made until it is answered or given up. */
export class Call {
  isOver = false;
  /** Set by a batch that wants to know when its callers have all left. */
  onGivenUp: (() => void) | undefined;
  readonly #resolve: (answer: never) => void;
  readonly #reject: (error: unknown) => void;
  readonly #forget: (() => void) | undefined;

  constructor(
    readonly send: Sender,
    /** Its part of the request. */
    readonly bytes: Uint8Array,
    readonly ref: Ref | undefined,
    readonly effect: Effect | undefined,
    readonly deadline: number,
    readonly signal: AbortSignal | undefined,
    resolve: (answer: never) => void,
    reject: (error: unknown) => void,
  ) {
    signal?.throwIfAborted();
    this.#resolve = resolve;
    this.#reject = reject;
    this.#forget = signal && onAbort(signal, () => {
      this.reject(signal.reason);
      this.onGivenUp?.();
    });
  }

  resolve(answer: unknown): void {
    this.isOver = true;
    this.#forget?.();
    this.#resolve(answer as never);
  }

  reject(error: unknown): void {
    this.isOver = true;
    this.#forget?.();
    this.#reject(error);
  }
}
