import { Quadrat } from './quadrat.js';
import type { ConnectOptions, Platform } from './transport/channel.js';
import { Endpoints } from './transport/endpoints.js';
import { Http2Channel } from './transport/http2-channel.js';

export * from './exports.js';

const tasks: (() => void)[] = [];

const NODE: Platform = {
  open: (address, options) => new Http2Channel(address, options),
  // After this turn's input, so that the callers that it wakes share a batch. All in one go, so that worlds share a message.
  soon: (task) => {
    if (tasks.push(task) === 1) setImmediate(() => tasks.splice(0).forEach((each) => each()));
  },
};

/** Takes HOST:PORT of one or more nodes. It connects on the first call. */
export function connect(addresses: string | readonly string[], options: ConnectOptions = {}): Quadrat {
  return new Quadrat(new Endpoints(NODE, addresses, options));
}
