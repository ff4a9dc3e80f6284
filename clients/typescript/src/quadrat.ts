import { Session } from './calls/session.js';
import { dbscan, type DbscanOptions, type DbscanResult } from './clustering.js';
import type { CallOptions, Endpoints } from './transport/endpoints.js';
import { encode } from './wire/codec.js';
import { rpc } from './wire/messages.js';
import type * as api from './wire/messages.js';
import { World } from './world.js';

/** A connection to a cluster. A call that gets UNAVAILABLE is repeated on the next address, until the timeout. */
export class Quadrat {
  readonly #session: Session;

  constructor(endpoints: Endpoints) {
    this.#session = new Session(endpoints);
  }

  /** A handle on a world. It makes no call. */
  world(name: string): World {
    return new World(this.#session, name);
  }

  /** Fails with ALREADY_EXISTS if the name is taken, unless an attempt of its own may have taken it. */
  async createWorld(settings: api.WorldInit & { name: string }, { signal }: CallOptions = {}): Promise<World> {
    const request = encode(rpc.CreateWorld, { world: settings });
    const world = this.world(settings?.name);
    await this.#session.inTurn(world.name, true, signal, (patience) => this.#session.endpoints.callOnce(rpc.CreateWorld, request, patience, 'ALREADY_EXISTS'));
    return world;
  }

  /** The settings of all worlds, by name. With `usage`, also what each one uses. */
  async worlds({ signal, ...request }: api.ListWorldsRequestInit & CallOptions = {}): Promise<(api.World & { usage?: api.WorldUsage })[]> {
    const { worlds, usage } = await this.#session.call('', false, rpc.ListWorlds, request, signal);
    return usage.length ? worlds.map((world, i) => ({ ...world, usage: usage[i] })) : worlds;
  }

  /** The nodes, as the one that answers sees them. */
  status({ signal }: CallOptions = {}): Promise<api.GetStatusResponse> {
    return this.#session.call('', false, rpc.GetStatus, {}, signal);
  }

  /** Clusters points that are in no world. Their ids count from 0. */
  async dbscan(vectors: api.VectorsInit, options: Omit<DbscanOptions, 'selection'>): Promise<DbscanResult> {
    return dbscan(this.#session, '', { vectors, ...options });
  }

  /** Ends all watches. Calls that are still open fail with CANCELLED. */
  close(): void {
    this.#session.endpoints.close();
  }
}
