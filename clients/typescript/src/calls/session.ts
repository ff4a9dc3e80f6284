import { Lines } from '../steps/lines.js';
import type { Endpoints, Patience } from '../transport/endpoints.js';
import { onAbort } from '../transport/waiting.js';
import { WatchStream } from '../watch-stream.js';
import { encode, type Rpc } from '../wire/codec.js';
import { Queue } from './queue.js';

/** What all handles on a world share within one client. It keeps nothing for a world that is not in use. */
export class Session {
  readonly lines = new Lines();
  readonly #queues = new Map<string, Queue>();
  readonly #watches = new Map<string, WatchStream>();

  constructor(readonly endpoints: Endpoints) {}

  queue(world: string): Queue {
    let queue = this.#queues.get(world);
    if (!queue) this.#queues.set(world, (queue = new Queue(this.endpoints, world, () => this.#queues.delete(world))));
    return queue;
  }

  watches(world: string): WatchStream {
    let stream = this.#watches.get(world);
    if (!stream) this.#watches.set(world, (stream = new WatchStream(this.endpoints, world, () => this.#watches.delete(world))));
    return stream;
  }

  /** Does work in its place among the world's calls. */
  inTurn<T>(world: string, writes: boolean, signal: AbortSignal | undefined, work: (patience: Patience) => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      signal?.throwIfAborted();
      const patience = this.endpoints.patience(signal);
      const forget = onAbort(signal, () => reject(signal?.reason));
      this.queue(world).add({ writes, run: () => work(patience).then(resolve, reject).finally(forget) });
    });
  }

  async call<Q, R>(world: string, writes: boolean, method: Rpc<Q, R>, request: Q, signal?: AbortSignal): Promise<R> {
    const bytes = encode(method, request);
    return this.inTurn(world, writes, signal, (patience) => this.endpoints.call(method, bytes, patience));
  }

  /** Streams after the world's earlier writes. It may take minutes, so it has no deadline and holds no later call up. */
  async *pages<Q, R>(world: string, method: Rpc<Q, R>, request: Q, signal?: AbortSignal): AsyncGenerator<R, void> {
    const bytes = encode(method, request);
    await this.inTurn(world, false, signal, async () => {});
    yield* this.endpoints.pages(method, bytes, signal);
  }

  /** The same for a call with one reply. */
  async job<Q, R>(world: string, method: Rpc<Q, R>, request: Q, signal?: AbortSignal): Promise<R> {
    let reply;
    for await (reply of this.pages(world, method, request, signal));
    return reply!;
  }
}
