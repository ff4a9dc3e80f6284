import { CODES, QuadratError, hasCode, streamEnded } from '../errors.js';
import type { Channel, Stream } from '../transport/channel.js';
import { nextOf } from '../transport/waiting.js';
import { concat, decode, encode, type Writer } from '../wire/codec.js';
import { rpc, type StepResponse } from '../wire/messages.js';
import { Declined, type Line } from './line.js';

/** The steps in one message, far below what a node takes. */
export const MESSAGE_BYTES = 1 << 20;
/** Each step counts as this much more, as a node also limits their number. */
const STEP_BYTES = 128;
/** After these milliseconds, a node that has declined is asked again. It may have been upgraded. */
const DECLINED_FOR = 60_000;
/** What stands before an encoded step of some length in StepManyRequest.steps. */
const STEP_HEADER = { write: (length: number, writer: Writer) => [0x0a, length].forEach((each) => writer.writeVarint(each)) };

/** One StepMany stream. It opens with its first step, and ends with its last line. */
export class SharedStream {
  hasEnded = false;
  #declinedUntil = 0;
  #stream: Stream | undefined;
  #lastNumber = 0;
  readonly #numbers = new Set<number>();
  readonly #waiting = new Map<number, { resolve(reply: StepResponse): void; reject(error: unknown): void }>();
  /** The parts of the next message. */
  #parts: Uint8Array[] = [];
  #bytes = 0;

  constructor(private readonly channel: Channel) {}

  get isDeclined(): boolean {
    return performance.now() < this.#declinedUntil;
  }

  join(world: string): Line {
    const stepper = ++this.#lastNumber;
    const [numbers, name] = [this.#numbers.add(stepper), encode(rpc.Step, { stepper })];
    const cancel = () => this.#leave(world, stepper);
    return {
      isShared: true,
      get hasEnded() { return !numbers.has(stepper); },
      exchange: (request, timeLeft, signal) => nextOf({ next: () => this.#step(stepper, request, name), cancel }, timeLeft, signal),
      close: cancel,
    };
  }

  #step(stepper: number, request: Uint8Array, name: Uint8Array): Promise<StepResponse> {
    return new Promise((resolve, reject) => {
      this.#waiting.set(stepper, { resolve, reject });
      this.#add(encode(STEP_HEADER, request.length + name.length), request, name);
    });
  }

  #leave(world: string, stepper: number): void {
    if (!this.#numbers.delete(stepper)) return;
    this.#waiting.get(stepper)?.reject(new QuadratError('CANCELLED', 'the call was cancelled'));
    this.#waiting.delete(stepper);
    if (this.#numbers.size === 0) this.#end();
    else this.#add(encode(rpc.StepMany, { close: [{ world, stepper }] }));
  }

  #add(...parts: Uint8Array[]): void {
    const bytes = parts.reduce((sum, part) => sum + part.length, STEP_BYTES);
    if (this.#bytes + bytes > MESSAGE_BYTES) this.#flush();
    // All worlds' queues advance in one task, so the steps of this turn have been added by then.
    if (this.#bytes === 0) queueMicrotask(() => this.#flush());
    this.#parts.push(...parts);
    this.#bytes += bytes;
  }

  #flush(): void {
    const message = concat(this.#parts);
    [this.#parts, this.#bytes] = [[], 0];
    if (this.hasEnded || message.length === 0) return;
    if (this.#stream) this.#stream.send!(message);
    else void this.#run(message);
  }

  async #run(first: Uint8Array): Promise<void> {
    try {
      this.#stream = this.channel.stream(rpc.StepMany.path, first, { twoWay: true });
      for (let message; (message = await this.#stream.next()); ) {
        for (const { stepper, step, error } of decode(rpc.StepMany, message).steps) {
          const caller = this.#waiting.get(stepper);
          this.#waiting.delete(stepper);
          if (error) caller?.reject(new QuadratError(CODES[error.code] ?? 'UNKNOWN', error.message));
          else caller?.resolve(step ?? decode(rpc.Step, new Uint8Array()));
        }
      }
      throw streamEnded();
    } catch (error) {
      // A node of release 1.1 gives the first. One step can be the cause of the others, and must fail alone.
      if (!hasCode(error, 'UNIMPLEMENTED', 'RESOURCE_EXHAUSTED', 'INVALID_ARGUMENT')) return this.#end(error);
      this.#declinedUntil = performance.now() + DECLINED_FOR;
      this.#end(new Declined(error.code !== 'UNIMPLEMENTED'));
    }
  }

  #end(failure?: unknown): void {
    this.hasEnded = true;
    this.#stream?.cancel();
    this.#numbers.clear();
    this.#waiting.forEach(({ reject }) => reject(failure));
    this.#waiting.clear();
  }
}
