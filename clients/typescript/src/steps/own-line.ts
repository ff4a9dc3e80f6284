import { streamEnded } from '../errors.js';
import type { Channel, Stream } from '../transport/channel.js';
import { nextOf } from '../transport/waiting.js';
import { decode } from '../wire/codec.js';
import { rpc, type StepResponse } from '../wire/messages.js';
import type { Line } from './line.js';

/** A Step stream for one stepper. In a browser it lasts for one step. */
export class OwnLine implements Line {
  readonly isShared = false;
  hasEnded = false;
  #stream: Stream | undefined;

  constructor(private readonly channel: Channel) {}

  async exchange(request: Uint8Array, timeLeft: number, signal?: AbortSignal): Promise<StepResponse> {
    this.#stream?.send?.(request);
    const stream = (this.#stream ??= this.channel.stream(rpc.Step.path, request, { twoWay: true }));
    this.hasEnded = true;
    const reply = await nextOf(stream, timeLeft, signal);
    if (!reply) throw streamEnded();
    if (stream.send) this.hasEnded = false;
    // Left unread, the end of a browser's stream would cost it the connection.
    else await nextOf(stream, timeLeft, signal);
    return decode(rpc.Step, reply);
  }

  close(): void {
    this.#stream?.cancel();
  }
}
