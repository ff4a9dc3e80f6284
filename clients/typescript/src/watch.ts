import type { Session } from './calls/session.js';
import type { CallOptions } from './transport/endpoints.js';
import { onAbort } from './transport/waiting.js';
import { encode } from './wire/codec.js';
import { rpc, type Collider, type ShapeInit, type WatchSpecInit, type WatchUpdate } from './wire/messages.js';
import { refOf, type Id, type Ref } from './wire/values.js';

export type WatchOptions = Omit<WatchSpecInit, 'id' | 'region'>;

/** What has changed since the last update that was read. */
export interface Update {
  entered: Collider[];
  /** Moved or put again. */
  moved: Collider[];
  /** As they were last given. */
  exited: Collider[];
  /** With `crossings`: those that touched the region on their way, and are inside at neither update. */
  crossed: Collider[];
}

let lastId = 0;

/**
 * A region's updates, of which the first has what is inside. After a break it reconnects, and gives just the difference.
 * Changes that come faster than they are read are merged, so a slow reader holds up no other watch.
 */
export class Watch implements AsyncIterableIterator<Update> {
  readonly #id = ++lastId;
  readonly #session: Session;
  readonly #world: string;
  readonly #forget: () => void;
  readonly #given = new Map<Id, Collider>();
  readonly #inside = new Map<Ref, Collider>();
  /** The latest state of each collider that has changed since. Undefined means outside. */
  readonly #unread = new Map<Id, Collider | undefined>();
  /** Moves of large shapes, which come without vertices and so wait until the whole state before them has been read. */
  readonly #placed = new Map<Id, Collider>();
  readonly #crossed = new Map<Id, Collider>();
  #options: WatchOptions = {};
  #stage: 'opening' | 'filled' | 'open' | 'ended' = 'opening';
  #failure: unknown;
  #readers: (() => void)[] = [];

  constructor(session: Session, world: string, region: ShapeInit, { signal, ...options }: WatchOptions & CallOptions) {
    signal?.throwIfAborted();
    this.#session = session;
    this.#world = world;
    this.replace(region, options);
    this.#forget = onAbort(signal, () => this.#end(signal?.reason));
  }

  /** What is inside as of the last update that was read, by key, or by id for a collider without one. */
  get inside(): ReadonlyMap<Ref, Collider> {
    return this.#inside;
  }

  /** Replaces the region and all options. */
  replace(region: ShapeInit, options: WatchOptions = {}): void {
    if (this.#stage === 'ended') return;
    const request = encode(rpc.WatchMany, { set: [{ ...options, id: this.#id, region }] }).slice();
    this.#options = { geofence: options.geofence, crossings: options.crossings };
    void this.#session.inTurn(this.#world, false, undefined, async () => {
      if (this.#stage === 'ended') return;
      this.#session.watches(this.#world).set({
        id: this.#id,
        request,
        receive: (parts, isFirst) => this.#receive(parts, isFirst),
        end: (error) => this.#end(error),
      });
    }).catch((error) => this.#end(error));
  }

  async next(): Promise<IteratorResult<Update, undefined>> {
    while (this.#stage !== 'ended') {
      const update = this.#take();
      if (update) return { done: false, value: update };
      await new Promise<void>((resolve) => this.#readers.push(resolve));
    }
    if (this.#failure) throw this.#failure;
    return { done: true, value: undefined };
  }

  /** Leaving a `for await` loop closes the watch. */
  async return(): Promise<IteratorResult<Update, undefined>> {
    this.close();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  close(): void {
    this.#end(undefined);
  }

  #end(failure: unknown): void {
    if (this.#stage === 'ended') return;
    [this.#stage, this.#failure] = ['ended', failure];
    this.#forget();
    this.#session.watches(this.#world).remove(this.#id);
    this.#wake();
  }

  #wake(): void {
    this.#readers.splice(0).forEach((reader) => reader());
  }

  #receive(parts: WatchUpdate[], isFirst: boolean): void {
    if (isFirst) {
      this.#unread.clear();
      this.#placed.clear();
      for (const id of this.#given.keys()) this.#unread.set(id, undefined);
    }
    for (const { exited, entered, moved, crossed } of parts) {
      for (const id of exited) this.#exit(id);
      for (const collider of entered.concat(moved)) {
        if (isFirst && same(collider, this.#given.get(collider.id))) this.#unread.delete(collider.id);
        else this.#change(collider);
      }
      for (const collider of crossed) this.#crossed.set(collider.id, collider);
    }
    if (this.#stage === 'opening') this.#stage = 'filled';
    this.#wake();
  }

  #change(collider: Collider): void {
    const unread = this.#unread.get(collider.id);
    this.#placed.delete(collider.id);
    (lacksVertices(collider) && unread && !lacksVertices(unread) ? this.#placed : this.#unread).set(collider.id, collider);
  }

  #exit(id: Id): void {
    this.#placed.delete(id);
    if (this.#given.has(id)) return void this.#unread.set(id, undefined);
    const visitor = this.#unread.get(id);
    if (visitor && this.#options.crossings) this.#crossed.set(id, visitor);
    this.#unread.delete(id);
  }

  #take(): Update | undefined {
    const crossed = [...this.#crossed.values()].filter(({ id }) => !this.#given.has(id) && !this.#unread.has(id));
    const update: Update = { entered: [], moved: [], exited: [], crossed };
    for (const [id, now] of this.#unread) {
      const before = this.#given.get(id);
      if (before && before.key !== now?.key) this.#inside.delete(refOf(id, before.key));
      if (now) {
        this.#given.set(id, now);
        this.#inside.set(refOf(id, now.key), now);
        if (!before) update.entered.push(now);
        else if (!this.#options.geofence) update.moved.push(now);
      } else if (before) {
        this.#given.delete(id);
        this.#inside.delete(id);
        update.exited.push(before);
      }
    }
    this.#unread.clear();
    this.#placed.forEach((collider, id) => this.#unread.set(id, collider));
    this.#placed.clear();
    this.#crossed.clear();
    const isFirst = this.#stage === 'filled';
    if (isFirst) this.#stage = 'open';
    return isFirst || Object.values(update).some((list) => list.length > 0) ? update : undefined;
  }
}

const lacksVertices = ({ placement, shape }: Collider) =>
  placement !== undefined && Object.values(shape).every((kind) => Object.values(kind ?? {}).every((list) => !Array.isArray(list) || list.length === 0));

function same(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  const entries = Object.entries(a);
  return entries.length === Object.keys(b).length && entries.every(([key, value]) => same(value, b[key as keyof object]));
}
