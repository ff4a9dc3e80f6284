import { Quadrat } from './quadrat.js';
import type { ConnectOptions, Platform } from './transport/channel.js';
import { Endpoints } from './transport/endpoints.js';
import { WebChannel } from './transport/web-channel.js';

export * from './exports.js';

const BROWSER: Platform = {
  open: (address, options) => new WebChannel(address, options),
  // A timer would wait for up to a second in a hidden tab.
  soon: (task) => queueMicrotask(task),
};

/** Takes HOST:PORT or the URL of one or more nodes. They must list the page's origin in --cors. */
export function connect(addresses: string | readonly string[], options: ConnectOptions = {}): Quadrat {
  return new Quadrat(new Endpoints(BROWSER, addresses, options));
}
