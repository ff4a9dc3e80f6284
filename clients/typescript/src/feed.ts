import type { Session } from './calls/session.js';
import { QuadratError, closed, hasCode } from './errors.js';
import type { Channel, Stream } from './transport/channel.js';
import type { CallOptions } from './transport/endpoints.js';
import { LONGEST_SILENCE, PAUSE_TO_REOPEN, nextOf, sleep } from './transport/waiting.js';
import { decode, encode } from './wire/codec.js';
import { rpc, type Event } from './wire/messages.js';
import { refOf, type Ref } from './wire/values.js';

export interface FeedOptions extends CallOptions {
  /** Starts where this named reader last committed. */
  reader?: string;
  /** Starts after this cursor, whatever the reader's is. Without either, it starts at the oldest event that is kept. */
  after?: Uint8Array;
  /** Waits for new events. Without it, the loop ends after those of the writes that came before it. */
  follow?: boolean;
}

/** A visitor entered a zone, left it, or dwelt in it. */
export interface FeedEvent extends Omit<Event, 'zone' | 'zoneKey' | 'visitor' | 'visitorKey'> {
  zone: Ref;
  visitor: Ref;
}

const toEvent = ({ id, kind, zone, zoneKey, visitor, visitorKey, time, cause, place, since, cursor }: Event): FeedEvent =>
  ({ id, kind, zone: refOf(zone, zoneKey), visitor: refOf(visitor, visitorKey), time, cause, place, since, cursor });

/**
 * A place in a feed, to be read on from with `for await`. If the stream breaks, it goes on after the last event given, on any node.
 * It never skips: if the next event is no longer kept, it throws OUT_OF_RANGE.
 */
export class Feed implements AsyncIterable<FeedEvent> {
  readonly name: string;
  readonly #session: Session;
  readonly #world: string;
  readonly #options: FeedOptions;
  #cursor: Uint8Array | undefined;
  #isReading = false;

  constructor(session: Session, world: string, name: string, options: FeedOptions) {
    this.name = name;
    this.#session = session;
    this.#world = world;
    this.#options = { ...options };
    this.#cursor = options.after;
  }

  /** To go on after the last event given. Until a node has answered, it is `after`. */
  get cursor(): Uint8Array | undefined {
    return this.#cursor;
  }

  /** Stores the cursor as the named reader's. Call it once the last event given has been dealt with. */
  async commit({ signal }: CallOptions = {}): Promise<void> {
    const { reader } = this.#options;
    if (!reader) throw new QuadratError('FAILED_PRECONDITION', 'commit needs a named reader: open the feed with { reader }');
    await this.#session.call(this.#world, false, rpc.StoreCursor, { world: this.#world, name: this.name, reader, cursor: this.#cursor }, signal);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<FeedEvent, void> {
    if (this.#isReading) throw new QuadratError('FAILED_PRECONDITION', 'another loop is reading this feed: each needs its own world.feed()');
    const { signal } = this.#options;
    this.#isReading = true;
    try {
      await this.#session.inTurn(this.#world, false, signal, async () => {});
      for await (const reply of this.#replies()) {
        const { events, cursor } = decode(rpc.ReadFeed, reply);
        for (const event of events) {
          signal?.throwIfAborted();
          this.#cursor = event.cursor;
          yield toEvent(event);
        }
        this.#cursor = cursor;
      }
    } finally {
      this.#isReading = false;
    }
  }

  /** The replies of one stream after another, each opened at the cursor as it then is. */
  async *#replies(): AsyncGenerator<Uint8Array, void> {
    const { endpoints } = this.#session;
    const { signal, ...options } = this.#options;
    for (;;) {
      const request = encode(rpc.ReadFeed, { ...options, world: this.#world, name: this.name, after: this.#cursor });
      const { channel, stream, first } = await endpoints.retrying(endpoints.patience(signal), (to, timeLeft) => open(to, request, timeLeft, signal));
      try {
        for (let reply = first; reply; ) {
          yield reply;
          reply = await nextOf(stream, channel.isTwoWay ? Infinity : LONGEST_SILENCE, signal);
        }
        if (!options.follow) return;
      } catch (error) {
        if (endpoints.isClosed) throw closed();
        if (!hasCode(error, 'UNAVAILABLE', 'DEADLINE_EXCEEDED')) throw error;
        // A page sees no pings, so after missed heartbeats it asks that node again.
        if (error.code === 'UNAVAILABLE') endpoints.leave(channel);
      } finally {
        stream.cancel();
      }
      await sleep(PAUSE_TO_REOPEN);
    }
  }
}

async function open(channel: Channel, request: Uint8Array, timeLeft: number, signal?: AbortSignal): Promise<{ channel: Channel; stream: Stream; first?: Uint8Array }> {
  const stream = channel.stream(rpc.ReadFeed.path, request, {});
  try {
    return { channel, stream, first: await nextOf(stream, Math.min(timeLeft, LONGEST_SILENCE), signal) };
  } catch (error) {
    throw hasCode(error, 'DEADLINE_EXCEEDED') ? new QuadratError('UNAVAILABLE', 'the feed got no first reply in time') : error;
  }
}
