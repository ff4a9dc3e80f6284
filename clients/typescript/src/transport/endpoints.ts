import { QuadratError, Unsent, closed, hasCode, late } from '../errors.js';
import { concat, decode, encode, type Rpc } from '../wire/codec.js';
import { rpc, type WriteOrderInit } from '../wire/messages.js';
import { parseAddress, type Channel, type ConnectOptions, type Platform, type Stream } from './channel.js';
import { nextOf, sleep, unary } from './waiting.js';

const FIRST_PAUSE = 25;
const LONGEST_PAUSE = 500;

export interface CallOptions {
  /** Gives the call up, with the signal's reason. `AbortSignal.timeout(50)` is a deadline. */
  signal?: AbortSignal;
}

/** When to give up. The deadline is on the clock of performance.now(). */
export interface Patience extends CallOptions {
  deadline: number;
}

/** One channel for each address. Calls start on a random one, so that clients spread out, and stay until it fails. */
export class Endpoints {
  readonly soon: Platform['soon'];
  readonly timeout: number;
  isClosed = false;
  readonly #channels: Channel[];
  readonly #takeFixes = new Set<Channel>();
  #current: number;
  readonly #order = { writer: randomWriter(), sequence: 0 };

  constructor(platform: Platform, addresses: string | readonly string[], options: ConnectOptions) {
    const all = [addresses].flat();
    const { token, timeout = 30_000 } = options;
    const stray = Object.keys(options).find((name) => !['token', 'tls', 'timeout'].includes(name));
    if (stray) throw new TypeError(`${stray} is not one of the options: token, tls, timeout`);
    if (all.length === 0) throw new TypeError('give at least one HOST:PORT');
    if (typeof timeout !== 'number' || !(timeout > 0)) throw new TypeError(`timeout is ${timeout}, and must be a number of milliseconds above 0`);
    if (token && /[^!-~]/.test(token)) throw new TypeError('the token has white space, or a character outside ASCII');
    this.#channels = all.map((address) => parseAddress(address, options)).map((address) => platform.open(address, options));
    this.#current = Math.floor(Math.random() * all.length);
    this.soon = platform.soon;
    this.timeout = timeout;
  }

  /** For a call that is made now. */
  patience(signal?: AbortSignal): Patience {
    return { deadline: performance.now() + this.timeout, signal };
  }

  /** Repeats an attempt, on one address after another, for as long as it is UNAVAILABLE. */
  async retrying<T>({ deadline, signal }: Patience, attempt: (channel: Channel, timeLeft: number) => Promise<T>): Promise<T> {
    let failure: QuadratError | undefined;
    for (let tries = 1; ; tries++) {
      if (this.isClosed) throw closed();
      signal?.throwIfAborted();
      const [channel, timeLeft] = [this.#channels[this.#current], deadline - performance.now()];
      if (timeLeft <= 0) throw failure ?? late();
      try {
        return await attempt(channel, timeLeft);
      } catch (error) {
        if (this.isClosed) throw closed();
        if (hasCode(error, 'UNAVAILABLE', 'DEADLINE_EXCEEDED')) this.leave(channel);
        if (failure && hasCode(error, 'DEADLINE_EXCEEDED')) error.message += `; the attempt before failed with: ${failure.message}`;
        if (!hasCode(error, 'UNAVAILABLE')) throw error;
        failure = error;
        const [pause, rest] = [Math.min(LONGEST_PAUSE, FIRST_PAUSE * tries), deadline - performance.now()];
        // An attempt with no time to be answered would only leave the call in doubt.
        if (tries >= this.#channels.length) await sleep(rest < pause + FIRST_PAUSE ? rest + 1 : pause);
      }
    }
  }

  /** Turns from a channel that has failed to the next, unless another call has done so. */
  leave(channel: Channel): void {
    if (channel === this.#channels[this.#current]) this.#current = (this.#current + 1) % this.#channels.length;
  }

  /** A unary call that is safe to repeat. */
  async call<R>(method: Rpc<never, R>, request: Uint8Array, patience: Patience): Promise<R> {
    return decode(method, await this.retrying(patience, (channel, timeLeft) => unary(channel, method.path, request, timeLeft, patience.signal)));
  }

  /** For a call that fails with a known code if it is repeated after a success. */
  async callOnce(method: Rpc<never, unknown>, request: Uint8Array, patience: Patience, whenRepeated: 'ALREADY_EXISTS' | 'NOT_FOUND'): Promise<void> {
    const attempt = once(method, patience, whenRepeated);
    await this.retrying(patience, (channel, timeLeft) => attempt(channel, request, timeLeft));
  }

  /** Clears or deletes a world, as a write. */
  empty(method: typeof rpc.ClearWorld | typeof rpc.DeleteWorld, name: string, patience: Patience, whenRepeated?: 'NOT_FOUND'): Promise<void> {
    return this.writing(method, [encode(method, { name })], patience, once(method, patience, whenRepeated));
  }

  /**
   * Retries a write, with an order that fences off each attempt that ended in doubt.
   * A world's writes go one at a time, so none that is still wanted is ever overtaken.
   */
  writing<T>(method: Rpc<{ order?: WriteOrderInit }, unknown>, parts: Uint8Array[], patience: Patience,
    attempt: (channel: Channel, request: Uint8Array, timeLeft: number) => Promise<T>, hasFixes = false): Promise<T> {
    return this.retrying(patience, async (channel, timeLeft) => {
      if (hasFixes && !this.#takeFixes.has(channel)) await this.#requireFixes(channel, timeLeft, patience.signal);
      try {
        return await attempt(channel, concat([...parts, encode(method, { order: this.#order })]), timeLeft);
      } catch (error) {
        if (!(error instanceof Unsent) && !hasCode(error, 'INVALID_ARGUMENT')) this.#order.sequence++;
        throw error;
      }
    });
  }

  /** A node of release 1.1 would take fixes for plain moves. It has no feeds either, which a request that names no world shows at no cost. */
  async #requireFixes(channel: Channel, timeLeft: number, signal?: AbortSignal): Promise<void> {
    try {
      await unary(channel, rpc.ListFeeds.path, new Uint8Array(), timeLeft, signal);
    } catch (error) {
      if (error instanceof Unsent || !hasCode(error, 'INVALID_ARGUMENT', 'PERMISSION_DENIED', 'UNIMPLEMENTED')) throw error;
      if (error.code === 'UNIMPLEMENTED') throw new QuadratError('FAILED_PRECONDITION', 'cannot use observed or create with a node older than Quadrat 1.2; upgrade every node first');
    }
    this.#takeFixes.add(channel);
  }

  /** Sends the encoded parts of one WriteRequest. */
  async write(parts: Uint8Array[], patience: Patience, hasFixes: boolean) {
    const reply = await this.writing(rpc.Write, parts, patience, (channel, request, timeLeft) => unary(channel, rpc.Write.path, request, timeLeft, patience.signal), hasFixes);
    return decode(rpc.Write, reply).report;
  }

  /** A streamed reply, with no deadline. It is retried only until its first page, so that none comes twice. */
  async *pages<R>(method: Rpc<never, R>, request: Uint8Array, signal?: AbortSignal): AsyncGenerator<R, void> {
    let stream: Stream | undefined;
    try {
      let page = await this.retrying(this.patience(signal), (channel) => nextOf((stream = channel.stream(method.path, request, {})), Infinity, signal));
      for (; page; page = await nextOf(stream!, Infinity, signal)) yield decode(method, page);
    } catch (error) {
      throw this.isClosed ? closed() : error;
    } finally {
      stream?.cancel();
    }
  }

  close(): void {
    this.isClosed = true;
    this.#channels.forEach((channel) => channel.close());
  }
}

/** Attempts at one call. After one that may have been applied, a certain code counts as success. */
function once(method: Rpc<never, unknown>, { signal }: Patience, whenRepeated?: 'ALREADY_EXISTS' | 'NOT_FOUND') {
  let maybeDone = false;
  return async (channel: Channel, request: Uint8Array, timeLeft: number): Promise<void> => {
    try {
      await unary(channel, method.path, request, timeLeft, signal);
    } catch (error) {
      if (maybeDone && whenRepeated && hasCode(error, whenRepeated)) return;
      maybeDone ||= !(error instanceof Unsent);
      throw error;
    }
  };
}

function randomWriter(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return (high >>> 11) * 2 ** 32 + low || 1;
}
