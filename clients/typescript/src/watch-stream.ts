import { QuadratError, hasCode } from './errors.js';
import type { Channel, Stream } from './transport/channel.js';
import type { Endpoints } from './transport/endpoints.js';
import { LONGEST_SILENCE, PAUSE_TO_REOPEN, nextOf, sleep } from './transport/waiting.js';
import { concat, decode, encode } from './wire/codec.js';
import { rpc, type WatchUpdate } from './wire/messages.js';

/** One watch, as its stream sees it. */
export interface Subscriber {
  id: number;
  /** A WatchManyRequest that sets it. */
  request: Uint8Array;
  /** One update in its parts. The first on each stream has all that is inside. */
  receive(parts: WatchUpdate[], isFirst: boolean): void;
  end(error?: unknown): void;
}

/** All of a client's watches on one world, on one stream, which it opens again whenever it must. */
export class WatchStream {
  readonly #watches = new Map<number, Subscriber>();
  /** Set or removed, and not yet sent. */
  readonly #changed = new Set<number>();
  /** Sent, and without their first update on this stream. */
  readonly #awaited = new Set<number>();
  /** Without an update since they were last set, so that a refusal may be their doing. */
  readonly #unproven = new Set<number>();
  readonly #sent = new Set<number>();
  #stream: Stream | undefined;
  /** The watches of the stream's first request, for as long as that is its only one. */
  #opening: Subscriber[] | undefined;
  #isRunning = false;
  #isScheduled = false;

  constructor(private readonly endpoints: Endpoints, private readonly world: string, private readonly onIdle: () => void) {}

  set(watch: Subscriber): void {
    this.#watches.set(watch.id, watch);
    this.#unproven.add(watch.id);
    this.#change(watch.id);
  }

  remove(id: number): void {
    this.#watches.delete(id);
    this.#unproven.delete(id);
    this.#awaited.delete(id);
    this.#change(id);
  }

  #change(id: number): void {
    this.#changed.add(id);
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    this.endpoints.soon(() => {
      this.#isScheduled = false;
      if (this.#isRunning) this.#sendChanges();
      else void this.#run();
    });
  }

  /** Changes wait for the first updates, so that a stream that they reopen or end has got somewhere. */
  #sendChanges(): void {
    const stream = this.#stream;
    if (!stream || this.#changed.size === 0 || (this.#opening && this.#awaited.size > 0)) return;
    if (!stream.send || this.#watches.size === 0) {
      this.#stream = undefined;
      return stream.cancel();
    }
    const remove = [...this.#changed].filter((id) => !this.#watches.has(id) && this.#sent.delete(id));
    stream.send(concat([encode(rpc.WatchMany, { remove }), ...this.#take([...this.#changed].flatMap((id) => this.#watches.get(id) ?? []))]));
    this.#opening = undefined;
  }

  #take(watches: Subscriber[]): Uint8Array[] {
    for (const { id } of watches) if (!this.#sent.has(id)) this.#awaited.add(id);
    for (const { id } of watches) this.#sent.add(id);
    this.#changed.clear();
    return watches.map((watch) => watch.request);
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#watches.size > 0) {
      try {
        await this.#follow();
      } catch (error) {
        this.#blame(error).forEach((watch) => watch.end(this.endpoints.isClosed ? undefined : error));
      }
      this.#stream = undefined;
    }
    this.onIdle();
  }

  /** Reads one stream. It returns if another should be opened, and throws a refusal. */
  async #follow(): Promise<void> {
    let used: Channel | undefined;
    let reply = await this.endpoints.retrying(this.endpoints.patience(), async (channel, timeLeft) => {
      if (this.#watches.size === 0) return undefined;
      used = channel;
      this.#sent.clear();
      this.#awaited.clear();
      this.#opening = [...this.#watches.values()];
      const request = concat([encode(rpc.WatchMany, { world: this.world }), ...this.#take(this.#opening)]);
      const stream = (this.#stream = channel.stream(rpc.WatchMany.path, request, { twoWay: true }));
      return nextOf(stream, Math.min(timeLeft, LONGEST_SILENCE)).catch((error) => {
        const isDropped = this.#stream !== stream;
        this.#stream = undefined;
        if (isDropped) return undefined;
        throw hasCode(error, 'DEADLINE_EXCEEDED') ? new QuadratError('UNAVAILABLE', 'the watch got no first update in time') : error;
      });
    });
    const parts = new Map<number, WatchUpdate[]>();
    try {
      while (reply && this.#stream) {
        for (const update of decode(rpc.WatchMany, reply).updates) this.#deliver(update, parts);
        this.#sendChanges();
        reply = this.#stream && (await nextOf(this.#stream, this.#stream.send ? Infinity : LONGEST_SILENCE));
      }
    } catch (error) {
      if (this.#stream && !hasCode(error, 'UNAVAILABLE', 'DEADLINE_EXCEEDED')) throw error;
    }
    if (this.#stream && !this.endpoints.isClosed) {
      this.#stream = undefined;
      this.endpoints.leave(used!);
      await sleep(PAUSE_TO_REOPEN);
    }
  }

  #deliver(update: WatchUpdate, unfinished: Map<number, WatchUpdate[]>): void {
    const id = Number(update.id);
    const parts = unfinished.get(id) ?? [];
    parts.push(update);
    if (update.more) return void unfinished.set(id, parts);
    unfinished.delete(id);
    if (!this.#changed.has(id)) this.#unproven.delete(id);
    this.#watches.get(id)?.receive(parts, this.#awaited.delete(id));
  }

  /** The watches that a failure ends. The others go on, on a new stream. */
  #blame(error: unknown): Subscriber[] {
    if (hasCode(error, 'INVALID_ARGUMENT', 'FAILED_PRECONDITION', 'RESOURCE_EXHAUSTED')) {
      const index = /^set\[(\d+)]/.exec(error.message)?.[1];
      // Only in a stream's first request is it clear which watch an index means.
      if (index !== undefined) return this.#opening ? [this.#opening[Number(index)]] : [];
      if (this.#unproven.size > 0) return [...this.#unproven].map((id) => this.#watches.get(id)!);
    }
    return [...this.#watches.values()];
  }
}
