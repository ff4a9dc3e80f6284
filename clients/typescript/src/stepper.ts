import { toAnswer, toContacts, type Answer, type Contact } from './answers.js';
import type { Session } from './calls/session.js';
import { toMessage, toReport, type Changes, type Report } from './changes.js';
import { QuadratError, Unsent } from './errors.js';
import type { Channel, Stream } from './transport/channel.js';
import type { CallOptions } from './transport/endpoints.js';
import { nextOf } from './transport/waiting.js';
import { toWalked, type Walked, type Walks } from './walks.js';
import { concat, decode, encode } from './wire/codec.js';
import { rpc, type ContactOptionsInit, type Pairs, type QueryInit, type StepResponse } from './wire/messages.js';

/** A tick: its changes, then its walks, then its queries and contacts. */
export interface Step extends Changes, CallOptions {
  walks?: readonly Walks[];
  queries?: readonly QueryInit[];
  /** A query that cannot be answered gets an `error` of its own, and the rest goes on. */
  keepGoing?: boolean;
  /** Asks for the contacts that changed since the last step that asked. */
  contacts?: boolean | ContactOptionsInit;
}

export interface StepResult extends Report {
  /** One for each of the step's `walks`. */
  walked: Walked[];
  answers: Answer[];
  began: Contact[];
  ended: Contact[];
  /** With `swept`: the pairs that touched only on the way. */
  passed: Contact[];
  /** It was sent again after an attempt that may have been applied. `passed` and `unknown` are then not to be trusted. */
  repeated: boolean;
}

const pairKey = (pairs: Pairs | undefined, i: number) => `${pairs?.a[i]} ${pairs?.b[i]}`;

/** A game loop. If its stream breaks, the step is sent again on a new one, and its contacts are still only those that changed. */
export class Stepper {
  readonly #session: Session;
  readonly #world: string;
  readonly #touching = new Map<string, Contact>();
  #stream: Stream | undefined;
  /** Whether the stream has yet to give contacts, and so will give all as began. */
  #isFresh = true;
  #isClosed = false;

  constructor(session: Session, world: string) {
    this.#session = session;
    this.#world = world;
  }

  async step({ walks, queries, keepGoing, contacts, signal, ...changes }: Step = {}): Promise<StepResult> {
    const options = contacts === true ? {} : contacts || undefined;
    const bytes = encode(rpc.Step, { world: this.#world, changes: toMessage(changes), walks, queries, keepGoing, contacts: options, withKeys: true });
    return this.#session.inTurn(this.#world, true, signal, async (patience) => {
      let repeated = false;
      const reply = decode(rpc.Step, await this.#session.endpoints.writing(rpc.Step, [bytes], patience,
        (channel, request, timeLeft) => this.#exchange(channel, repeated ? concat([request, encode(rpc.Step, { repeated })]) : request, timeLeft, signal).catch((error) => {
          repeated ||= !(error instanceof Unsent);
          throw error;
        })));
      const changed = options ? this.#contacts(reply) : { began: [], ended: [], passed: [] };
      return { walked: reply.walked.map(toWalked), answers: reply.results.map(toAnswer), ...changed, ...toReport([reply.report]), repeated };
    });
  }

  close(): void {
    this.#isClosed = true;
    this.#stream?.cancel();
  }

  async #exchange(channel: Channel, request: Uint8Array, timeLeft: number, signal?: AbortSignal): Promise<Uint8Array> {
    try {
      this.#checkOpen();
      if (this.#stream?.send) this.#stream.send(request);
      else [this.#stream, this.#isFresh] = [channel.stream(rpc.Step.path, request, { twoWay: true }), true];
      const reply = await nextOf(this.#stream, timeLeft, signal);
      if (!reply) throw new QuadratError('UNAVAILABLE', 'the node ended the stream');
      // Left unread, the end of a browser's stream would cost it the connection.
      if (!this.#stream.send) await nextOf(this.#stream, timeLeft, signal);
      return reply;
    } catch (error) {
      this.#stream = undefined;
      this.#checkOpen();
      throw error;
    }
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new QuadratError('CANCELLED', 'the stepper is closed');
  }

  #contacts(reply: StepResponse): Pick<StepResult, 'began' | 'ended' | 'passed'> {
    const touching = this.#touching;
    const passed = toContacts(reply.passed).filter((_, i) => !touching.has(pairKey(reply.passed, i)));
    const gone = new Set(this.#isFresh ? touching.keys() : reply.ended?.a.map((_, i) => pairKey(reply.ended, i)));
    const began = toContacts(reply.began).filter(({ a, b }, i) => {
      const key = pairKey(reply.began, i);
      touching.set(key, { a, b });
      return !gone.delete(key);
    });
    const ended = [...gone].map((key) => touching.get(key)!);
    gone.forEach((key) => touching.delete(key));
    this.#isFresh = false;
    return { began, ended, passed };
  }
}
