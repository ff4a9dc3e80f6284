import { toAnswer, toContacts, type Answer, type Contact } from './answers.js';
import type { Session } from './calls/session.js';
import { hasFixes, toMessage, toReport, type Changes, type Report } from './changes.js';
import { QuadratError, Unsent } from './errors.js';
import { Declined, type Line } from './steps/line.js';
import type { Channel } from './transport/channel.js';
import type { CallOptions } from './transport/endpoints.js';
import { toWalked, type Walked, type Walks } from './walks.js';
import { concat, encode } from './wire/codec.js';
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
  /** It was sent again after an attempt that may have been applied. `passed`, `unknown` and `stale` are then not to be trusted. */
  repeated: boolean;
}

const pairKey = (pairs: Pairs | undefined, i: number) => `${pairs?.a[i]} ${pairs?.b[i]}`;

/**
 * A game loop. The steps that a client's loops make in one turn of the event loop travel as one message.
 * If the stream breaks, the step is sent again on a new one, and its contacts are still only those that changed.
 */
export class Stepper {
  readonly #session: Session;
  readonly #world: string;
  readonly #touching = new Map<string, Contact>();
  #line: Line | undefined;
  /** Whether the line has yet to give contacts, and so will give all as began. */
  #isFresh = true;
  #isClosed = false;

  constructor(session: Session, world: string) {
    this.#session = session;
    this.#world = world;
  }

  async step({ walks, queries, keepGoing, contacts, signal, ...changes }: Step = {}): Promise<StepResult> {
    const options = contacts === true ? {} : contacts || undefined;
    const bytes = encode(rpc.Step, { world: this.#world, changes: toMessage(changes), walks, queries, keepGoing, contacts: options, withKeys: true });
    const withFixes = hasFixes(changes);
    return this.#session.inTurn(this.#world, true, signal, async (patience) => {
      let repeated = false;
      const attempt = (channel: Channel, request: Uint8Array, timeLeft: number) =>
        this.#exchange(channel, repeated ? concat([request, encode(rpc.Step, { repeated })]) : request, timeLeft, signal).catch((error) => {
          repeated ||= error instanceof Declined ? error.mayBeApplied : !(error instanceof Unsent);
          throw error;
        });
      const send = (): Promise<StepResponse> => this.#session.endpoints.writing(rpc.Step, [bytes], patience, attempt, withFixes)
        .catch((error) => (error instanceof Declined ? send() : Promise.reject(error)));
      const reply = await send();
      const changed = options ? this.#contacts(reply) : { began: [], ended: [], passed: [] };
      return { walked: reply.walked.map(toWalked), answers: reply.results.map(toAnswer), ...changed, ...toReport([reply.report]), repeated };
    });
  }

  close(): void {
    this.#isClosed = true;
    this.#line?.close();
  }

  async #exchange(channel: Channel, request: Uint8Array, timeLeft: number, signal?: AbortSignal): Promise<StepResponse> {
    this.#checkOpen();
    const line = this.#session.lines.choose(this.#line, channel, this.#world, request.length);
    this.#isFresh ||= line !== this.#line;
    this.#line = line;
    try {
      return await line.exchange(request, timeLeft, signal);
    } catch (error) {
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
