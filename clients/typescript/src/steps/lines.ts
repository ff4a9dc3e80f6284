import type { Channel } from '../transport/channel.js';
import type { Line } from './line.js';
import { OwnLine } from './own-line.js';
import { MESSAGE_BYTES, SharedStream } from './shared-stream.js';

/** Gives a client's steppers their lines, on one shared stream for each channel where it can. */
export class Lines {
  readonly #streams = new Map<Channel, SharedStream>();

  /** The line for a step: the present one if it will do. A large step goes apart, where it holds up and breaks no other. */
  choose(present: Line | undefined, channel: Channel, world: string, bytes: number): Line {
    let stream = this.#streams.get(channel);
    const shares = channel.isTwoWay && bytes <= MESSAGE_BYTES && !stream?.isDeclined;
    if (present?.isShared === shares && !present.hasEnded) return present;
    present?.close();
    if (!shares) return new OwnLine(channel);
    if (!stream || stream.hasEnded) this.#streams.set(channel, (stream = new SharedStream(channel)));
    return stream.join(world);
  }
}
