import { Session } from './calls/session.js';
import { dbscan, type DbscanOptions, type DbscanResult } from './clustering.js';
import type { CallOptions, Endpoints } from './transport/endpoints.js';
import { encode } from './wire/codec.js';
import { rpc } from './wire/messages.js';
import type * as api from './wire/messages.js';
import { World } from './world.js';

const WORLDS_IN_PAGE = 1000;

type Listed = api.World & { usage?: api.WorldUsage };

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

  /**
   * With `copyOf`, it starts with that world's colliders, and has its space, bounds, dimensions and up axis.
   * Fails with ALREADY_EXISTS if the name is taken, unless an attempt of its own may have taken it.
   */
  async createWorld(settings: api.WorldInit & { name: string; copyOf?: string }, { signal }: CallOptions = {}): Promise<World> {
    const { copyOf, ...own } = settings ?? {};
    const request = encode(rpc.CreateWorld, { world: own, copyOf });
    const world = this.world(settings?.name);
    // A copy has the writes to its source that were made before it, awaited or not.
    const source = copyOf && this.#session.inTurn(copyOf, false, undefined, async () => {});
    await this.#session.inTurn(world.name, true, signal, async (patience) => {
      await source;
      await this.#session.endpoints.callOnce(rpc.CreateWorld, request, patience, 'ALREADY_EXISTS');
    });
    return world;
  }

  /** The settings of all worlds, by name, or of those that begin with `prefix`. With `usage`, also what each one uses. */
  async worlds({ signal, ...request }: Omit<api.ListWorldsRequestInit, 'pageToken'> & CallOptions = {}): Promise<Listed[]> {
    const all: Listed[] = [];
    let pageToken = '';
    do {
      const { worlds, usage, nextPageToken } = await this.#session.call('', false, rpc.ListWorlds, { pageSize: WORLDS_IN_PAGE, ...request, pageToken }, signal);
      worlds.forEach((world, i) => all.push(usage.length ? { ...world, usage: usage[i] } : world));
      pageToken = nextPageToken;
    } while (pageToken);
    // A node of release 1.1 ignores the prefix.
    return all.filter(({ name }) => name.startsWith(request.prefix ?? ''));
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
