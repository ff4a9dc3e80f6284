import { toAnswer, toContacts, toFooting, toFound, toHits, type Answer, type Contact, type Footing, type Found, type Hit } from './answers.js';
import { Call, MOVE, PATCH, PUT, REMOVE, type Effect, type Sender } from './calls/call.js';
import { sendGets, sendQueries, sendWrites } from './calls/senders.js';
import type { Session } from './calls/session.js';
import { hasFixes, toMessage, toPieces, toReport, type Changes, type Report } from './changes.js';
import { Clustering } from './clustering.js';
import { QuadratError, hasCode } from './errors.js';
import { Feed, type FeedOptions } from './feed.js';
import { Stepper } from './stepper.js';
import type { CallOptions } from './transport/endpoints.js';
import type { WalkSettings } from './walks.js';
import { Watch, type WatchOptions } from './watch.js';
import { encode, type Rpc } from './wire/codec.js';
import { rpc } from './wire/messages.js';
import type * as api from './wire/messages.js';
import { coordinates, normal, type Position, type Ref } from './wire/values.js';

export type QueryOptions = Pick<api.QueryInit, 'filter' | 'limit' | 'at'> & CallOptions;
export type IntersectOptions = QueryOptions & Pick<api.QueryInit, 'unordered' | 'boundingBoxes' | 'within' | 'sight'>;
export type NearestOptions = QueryOptions & Pick<api.NearestInit, 'maxDistance'> & Pick<api.QueryInit, 'sight'>;
export type CastOptions = QueryOptions & Pick<api.CastInit, 'blocking'>;
export type SlideOptions = QueryOptions & WalkSettings;
export type WriteOptions = Pick<Changes, 'time'> & CallOptions;
export type FeedSettings = Omit<api.FeedInit, 'world'> & Required<Pick<api.FeedInit, 'name' | 'zoneLayers' | 'visitorLayers'>>;

export interface MoveOptions extends WriteOptions {
  /** In radians, from the x axis toward the y axis. */
  rotation?: number;
  /** In three dimensions. */
  orientation?: Required<api.QuaternionInit>;
  /** When it was there, in seconds since 1970. A fix that is not later than the collider's last is dropped. */
  observed?: number;
  /** What to put there if the collider is unknown. Moves travel as one batch only if theirs are equal. */
  create?: Omit<api.ColliderInit, 'id' | 'key'>;
}

export interface SlideResult extends Footing {
  /** The motion achieved. */
  motion: api.Vector;
  /** What it met, in order. */
  hits: Hit[];
}

/** A shape, or the stored collider whose shape to use. That one is left out of the answer. */
export type Subject = api.ShapeInit | Ref;

const touching = (subject: Subject) => (typeof subject === 'object' ? { intersect: subject } : { intersectCollider: subject });
const moving = (subject: Subject) => (typeof subject === 'object' ? { shape: subject } : { collider: subject });
const asItIs = <T>(value: T) => value;

/**
 * The calls on one world. They take effect in the order in which they are made, awaited or not.
 * Single calls that are made at the same time travel as one batch, and a bad one fails alone.
 */
export class World {
  readonly name: string;
  readonly clustering: Clustering;
  readonly #session: Session;

  constructor(session: Session, name: string) {
    if (typeof name !== 'string') throw new QuadratError('INVALID_ARGUMENT', `a world's name is ${typeof name}, and must be a string`);
    this.name = name;
    this.clustering = new Clustering(session, name);
    this.#session = session;
  }

  /** Adds a collider or several, in place of any with the same id or key. */
  async put(collider: api.ColliderInit | readonly api.ColliderInit[], { signal, ...rest }: WriteOptions = {}): Promise<void> {
    if (Array.isArray(collider)) return void (await this.write({ put: collider, ...rest }, { signal }));
    const one = collider as api.ColliderInit;
    const bytes = encode(rpc.Write, { changes: { put: [one], ...rest } });
    return this.#enqueue(sendWrites, bytes, signal, asItIs<void>, one.key || one.id, { action: PUT, time: rest.time });
  }

  /** Changes part of a collider, and says whether it did: not if there is none, or if `expect` fails. */
  async patch(ref: Ref, patch: Omit<api.PatchInit, 'collider'>, { signal, ...rest }: WriteOptions = {}): Promise<boolean> {
    const bytes = encode(rpc.Write, { changes: { patch: [{ ...patch, collider: ref }], ...rest } });
    return this.#enqueue(sendWrites, bytes, signal, asItIs<boolean>, ref, { action: PATCH, time: rest.time });
  }

  /**
   * Sets a collider's centre, and says whether it did: not if there is none, or if the fix is late or a retry finds it already taken.
   * For many thousands, `write` with columns is faster.
   */
  async move(ref: Ref, to: Position, { rotation, orientation: turn, observed, create: like, signal, ...rest }: MoveOptions = {}): Promise<boolean> {
    const xy = coordinates(to);
    const move: api.MovesInit = typeof ref === 'string' ? { keys: [ref], xy } : { ids: [ref], xy };
    if (rotation !== undefined) move.rotations = [rotation];
    if (turn) move.orientations = [turn.x, turn.y, turn.z, turn.w];
    const isObserved = observed != null;
    if (isObserved) move.observed = [observed];
    const columns = 16 * xy.length + (isObserved ? 8 : 0) + (move.keys ? 4 : 0) + (move.rotations ? 2 : 0) + (turn ? 1 : 0);
    const create = like == null ? undefined : encode(rpc.Write, { changes: { move: { create: like } } });
    const effect = { action: MOVE, columns: create ? `${columns} ${create}` : columns, create, isObserved, time: rest.time };
    return this.#enqueue(sendWrites, encode(rpc.Write, { changes: { move, ...rest } }), signal, asItIs<boolean>, ref, effect);
  }

  /** Says whether it existed. If a retry finds it already gone, that is false. */
  async remove(ref: Ref, { signal, ...rest }: WriteOptions = {}): Promise<boolean> {
    const bytes = encode(rpc.Write, { changes: typeof ref === 'string' ? { removeKeys: [ref], ...rest } : { remove: [ref], ...rest } });
    return this.#enqueue(sendWrites, bytes, signal, asItIs<boolean>, ref, { action: REMOVE, time: rest.time });
  }

  /** Applies a batch. One above 2 MiB goes in pieces: a bad item then stops the rest, but the pieces before it stay applied. */
  async write(changes: Changes, { signal }: CallOptions = {}): Promise<Report> {
    const { endpoints } = this.#session;
    const [world, pieces] = [encode(rpc.Write, { world: this.name }), toPieces(toMessage(changes))];
    const withFixes = hasFixes(changes);
    return this.#session.inTurn(this.name, true, signal, async (patience) => {
      const reports = [];
      for (const { bytes, offset } of pieces) {
        reports.push(await endpoints.write([world, bytes], reports.length ? endpoints.patience(signal) : patience, withFixes).catch((error) => {
          throw offset && hasCode(error, 'INVALID_ARGUMENT') ? new QuadratError(error.code, `${error.message} (in the piece that begins at item ${offset})`) : error;
        }));
      }
      return toReport(reports);
    });
  }

  async get(ref: Ref, { signal }: CallOptions = {}): Promise<api.Collider | undefined> {
    return this.#enqueue(sendGets, encode(rpc.Get, typeof ref === 'string' ? { keys: [ref] } : { ids: [ref] }), signal, asItIs<api.Collider | undefined>, ref);
  }

  /** What touches a shape, by priority and then by id. With `details`, each comes whole, and with its translation vector. */
  intersect(subject: Subject, options: IntersectOptions & { details: true }): Promise<Hit[]>;
  intersect(subject: Subject, options?: IntersectOptions & { details?: boolean }): Promise<Found[]>;
  intersect(subject: Subject, options?: IntersectOptions & { details?: boolean }): Promise<Found[] | Hit[]> {
    if (!options) return this.#ask(touching(subject), undefined, toFound);
    const { details, signal, ...query } = options;
    Object.assign(query, touching(subject));
    return details ? this.#ask({ ...query, detail: 'hits' }, signal, toHits) : this.#ask(query, signal, toFound);
  }

  count(subject: Subject, { signal, ...query }: IntersectOptions = {}): Promise<number> {
    return this.#ask({ ...touching(subject), detail: 'count', ...query }, signal, (result) => result.count);
  }

  /** Whether anything touches a shape. */
  any(subject: Subject, { signal, ...query }: IntersectOptions = {}): Promise<boolean> {
    return this.#ask({ ...touching(subject), detail: 'any', ...query }, signal, (result) => result.any);
  }

  /** The `limit` nearest colliders, by distance. The default is one. */
  async nearest(from: Position | Ref, { maxDistance, signal, ...query }: NearestOptions = {}): Promise<Hit[]> {
    const [x, y, ...higher] = typeof from === 'object' ? coordinates(from) : [];
    const origin = typeof from === 'object' ? { point: { x, y, higher } } : { collider: from };
    return this.#ask({ nearest: { ...origin, maxDistance }, detail: 'hits', ...query }, signal, toHits);
  }

  /** What a shape meets along the whole of a motion, in order. With a point it is a ray. */
  cast(subject: Subject, motion: Position, { blocking, signal, ...query }: CastOptions = {}): Promise<Hit[]> {
    return this.#ask({ cast: { ...moving(subject), motion, blocking }, detail: 'hits', ...query }, signal, toHits);
  }

  /** How far a character gets if it slides along what it meets. It changes nothing. */
  slide(subject: Subject, motion: Position, { up, skin, maxSlope, stepHeight, snap, dropThrough, signal, ...query }: SlideOptions = {}): Promise<SlideResult> {
    return this.#ask({ slide: { ...moving(subject), motion, up, skin, maxSlope, stepHeight, snap, dropThrough }, detail: 'hits', ...query }, signal,
      (result) => ({ motion: result.motion ?? { x: 0, y: 0, z: 0 }, ...toFooting(result), hits: toHits(result) }));
  }

  /** Any query, in the form that a step takes. */
  query(query: api.QueryInit, { signal }: CallOptions = {}): Promise<Answer> {
    return this.#ask(query, signal, toAnswer);
  }

  /** Streams a selection or the whole world, in no order, as fast as it is read. */
  async *scan({ signal, ...selection }: api.SelectionInit & CallOptions = {}): AsyncGenerator<api.Collider, void> {
    for await (const page of this.#session.pages(this.name, rpc.Scan, { world: this.name, selection }, signal)) yield* page.colliders;
  }

  /** All present contacts. */
  async contacts({ signal, ...options }: Pick<api.ContactOptionsInit, 'region' | 'normals'> & CallOptions = {}): Promise<Contact[]> {
    return toContacts((await this.#session.call(this.name, false, rpc.GetContacts, { world: this.name, options, withKeys: true }, signal)).contacts);
  }

  /** Opens a game loop. Close it when the game is over. */
  stepper(): Stepper {
    return new Stepper(this.#session, this.name);
  }

  /** Opens a watch, to be read with `for await`. */
  watch(region: api.ShapeInit, options: WatchOptions & CallOptions = {}): Watch {
    return new Watch(this.#session, this.name, region, options);
  }

  /** Starts to record enters, exits and dwells. Fails with ALREADY_EXISTS if the name is taken, unless an attempt of its own may have taken it. */
  async createFeed(settings: FeedSettings, { signal }: CallOptions = {}): Promise<void> {
    return this.#once(rpc.CreateFeed, { feed: { ...settings, world: this.name } }, 'ALREADY_EXISTS', signal);
  }

  /** A feed's events, to be read with `for await`. */
  feed(name: string, options: FeedOptions = {}): Feed {
    return new Feed(this.#session, this.name, name, options);
  }

  /** Each feed's settings and size, and how far its readers lag. */
  async feeds({ signal }: CallOptions = {}): Promise<api.FeedState[]> {
    return (await this.#session.call(this.name, false, rpc.ListFeeds, { world: this.name }, signal)).feeds;
  }

  /** Removes a feed with its events and readers. */
  deleteFeed(name: string, { signal }: CallOptions = {}): Promise<void> {
    return this.#once(rpc.DeleteFeed, { world: this.name, name }, 'NOT_FOUND', signal);
  }

  /** Forgets a feed's named reader, which then starts again at the oldest event. */
  deleteReader(feed: string, reader: string, { signal }: CallOptions = {}): Promise<void> {
    return this.#once(rpc.DeleteReader, { world: this.name, name: feed, reader }, 'NOT_FOUND', signal);
  }

  /** The settings, the number of colliders, and the times that queries can ask `at`. */
  describe({ signal }: CallOptions = {}): Promise<api.GetWorldResponse> {
    return this.#session.call(this.name, false, rpc.GetWorld, { name: this.name }, signal);
  }

  async cells({ signal }: CallOptions = {}): Promise<api.Cell[]> {
    return (await this.#session.call(this.name, false, rpc.DescribeTree, { name: this.name }, signal)).cells;
  }

  /** Changes the layout or the history. What is left out stays as it is. */
  async update({ signal, ...settings }: Omit<api.UpdateWorldRequestInit, 'name'> & CallOptions): Promise<api.World> {
    return (await this.#session.call(this.name, true, rpc.UpdateWorld, { name: this.name, ...settings }, signal)).world;
  }

  /** Splits and merges an adaptive world's cells now, and gives their number. */
  async rebalance({ signal }: CallOptions = {}): Promise<number> {
    return (await this.#session.call(this.name, true, rpc.RebalanceWorld, { name: this.name }, signal)).cellCount;
  }

  /** Removes every collider, and keeps the settings. */
  clear({ signal }: CallOptions = {}): Promise<void> {
    return this.#session.inTurn(this.name, true, signal, (patience) => this.#session.endpoints.empty(rpc.ClearWorld, this.name, patience));
  }

  delete({ signal }: CallOptions = {}): Promise<void> {
    return this.#session.inTurn(this.name, true, signal, (patience) => this.#session.endpoints.empty(rpc.DeleteWorld, this.name, patience, 'NOT_FOUND'));
  }

  async #once<Q>(method: Rpc<Q, unknown>, request: Q, whenRepeated: 'ALREADY_EXISTS' | 'NOT_FOUND', signal?: AbortSignal): Promise<void> {
    const bytes = encode(method, request);
    return this.#session.inTurn(this.name, true, signal, (patience) => this.#session.endpoints.callOnce(method, bytes, patience, whenRepeated));
  }

  #ask<T>(query: api.QueryInit, signal: AbortSignal | undefined, convert: (result: api.QueryResult) => T): Promise<T> {
    try {
      return this.#enqueue(sendQueries, encode(rpc.Query, { queries: [query] }), signal, convert);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #enqueue<R, T>(send: Sender, bytes: Uint8Array, signal: AbortSignal | undefined, convert: (reply: R) => T, ref?: Ref, effect?: Effect): Promise<T> {
    const deadline = performance.now() + this.#session.endpoints.timeout;
    return new Promise((resolve, reject) => {
      const call = new Call(send, bytes, ref === undefined ? ref : normal(ref), effect, deadline, signal, (reply: R) => resolve(convert(reply)), reject);
      this.#session.queue(this.name).add(call);
    });
  }
}
