import { hasCode } from '../errors.js';
import type { Endpoints } from '../transport/endpoints.js';
import type { Call } from './call.js';
import { mayBeOneCall, narrow } from './suspects.js';
import { groupWrites } from './write-groups.js';

export const REQUEST_BYTES = 2 << 20;
/** More go as several requests, so that the node works on one while the last is being decoded. */
const READS_IN_REQUEST = 2048;
const READS_IN_FLIGHT = 8;
/** Deadlines this close together pass as one. */
const SAME_DEADLINE = 100;

/** Work that is no single call. It ends its caller's promise itself. */
export interface Task {
  writes: boolean;
  run(): Promise<void>;
}

const isTask = (entry: Call | Task): entry is Task => 'run' in entry;
const isWrite = (entry: Call | Task) => (isTask(entry) ? entry.writes : entry.effect !== undefined);

/**
 * One world's calls, in the order in which they were made. Neighbours that read travel together, as do those that write.
 * Reads may overlap. A write waits for all before it, and all after it wait for the write.
 */
export class Queue {
  #waiting: (Call | Task)[] = [];
  #next = 0;
  #running = 0;
  #writing = false;
  #scheduled = false;

  constructor(private readonly endpoints: Endpoints, private readonly world: string, private readonly onIdle: () => void) {}

  add(entry: Call | Task): void {
    this.#waiting.push(entry);
    this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    this.endpoints.soon(() => this.#advance());
  }

  #advance(): void {
    this.#scheduled = false;
    while (this.#next < this.#waiting.length) {
      const writes = isWrite(this.#waiting[this.#next]);
      if (this.#running > 0 && (writes || this.#writing || this.#running >= READS_IN_FLIGHT)) break;
      this.#writing = writes;
      this.#running++;
      void this.#start(writes).finally(() => {
        this.#running--;
        this.#schedule();
      });
    }
    if (2 * this.#next >= this.#waiting.length) [this.#waiting, this.#next] = [this.#waiting.slice(this.#next), 0];
    if (this.#running === 0) this.onIdle();
  }

  async #start(writes: boolean): Promise<unknown> {
    const first = this.#waiting[this.#next++];
    if (isTask(first)) return first.run();
    const calls = [first];
    for (let bytes = first.bytes.length; writes || calls.length < READS_IN_REQUEST; this.#next++) {
      const call = this.#waiting[this.#next];
      if (!call || isTask(call) || isWrite(call) !== writes || (bytes += call.bytes.length) > REQUEST_BYTES) break;
      calls.push(call);
    }
    if (writes) {
      for (const group of groupWrites(calls)) await this.#send(group);
    } else {
      const senders = new Set(calls.map((call) => call.send));
      await Promise.all([...senders].map((send) => this.#send(calls.filter((call) => call.send === send))));
    }
  }

  /** Ends each of the calls, and never throws. */
  async #send(all: Call[]): Promise<void> {
    const calls = all.filter((call) => !call.isOver);
    if (calls.length === 0) return;
    const [{ send, deadline }] = calls;
    try {
      await send(this.endpoints, this.world, calls, { deadline, signal: whenAllGiveUp(calls) });
    } catch (error) {
      if (calls.length > 1 && mayBeOneCall(error, calls)) {
        for (const part of narrow(calls, error)) await this.#send(part);
        return;
      }
      const timedOut = hasCode(error, 'UNAVAILABLE', 'DEADLINE_EXCEEDED');
      for (const call of calls) if (!timedOut || call.deadline <= deadline + SAME_DEADLINE) call.reject(error);
      await this.#send(calls);
    }
  }
}

function whenAllGiveUp(calls: Call[]): AbortSignal | undefined {
  if (!calls.every((call) => call.signal)) return undefined;
  const control = new AbortController();
  let left = calls.length;
  for (const call of calls) call.onGivenUp = () => --left || control.abort();
  return control.signal;
}
