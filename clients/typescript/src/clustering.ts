import type { Session } from './calls/session.js';
import type { CallOptions } from './transport/endpoints.js';
import { rpc } from './wire/messages.js';
import type * as api from './wire/messages.js';
import { refOf, type Bounds, type Ref } from './wire/values.js';

type Options<Request> = Omit<Request, 'world' | 'withKeys'> & CallOptions;
type MapOptions = api.MapClusterOptionsInit & CallOptions;

export type DbscanOptions = Omit<Options<api.DbscanRequestInit>, 'vectors'> & { eps: number; minPoints: number };

/** Columns with a row for each point, by ascending id. */
export interface DbscanResult {
  members: Ref[];
  /** Numbered from 0. Noise is -1. */
  clusters: number[];
  roles: api.Role[];
  /** With `summaries`. */
  summaries: api.DbscanSummary[];
}

/** A level of detail, or part of a large one. */
export interface Level {
  level: number;
  members: Ref[];
  /** x and y for each member. */
  xy: number[];
}

export async function dbscan(session: Session, world: string, { signal, ...request }: Options<api.DbscanRequestInit>): Promise<DbscanResult> {
  const pages: api.DbscanResponse[] = [];
  for await (const page of session.pages(world, rpc.Dbscan, { world, withKeys: true, ...request }, signal)) pages.push(page);
  return {
    members: pages.flatMap(({ ids, keys }) => ids.map((id, i) => refOf(id, keys[i]))),
    clusters: pages.flatMap((page) => page.clusters),
    roles: pages.flatMap((page) => page.roles),
    summaries: pages.flatMap((page) => page.summaries),
  };
}

/** Groups one world's colliders by their centres. These calls may run for minutes, so only a signal cuts them short. */
export class Clustering {
  readonly #session: Session;
  readonly #world: string;

  constructor(session: Session, world: string) {
    this.#session = session;
    this.#world = world;
  }

  async dbscan(options: DbscanOptions): Promise<DbscanResult> {
    return dbscan(this.#session, this.#world, options);
  }

  /** The map clusters and lone points at a zoom, within `bounds` if given. A fraction of a zoom is dropped. */
  async mapClusters(zoom: number, { bounds, signal, ...options }: MapOptions & { bounds?: Bounds } = {}): Promise<api.MapCluster[]> {
    return (await this.#session.job(this.#world, rpc.GetMapClusters, { world: this.#world, zoom: Math.floor(zoom), bounds, options }, signal)).clusters;
  }

  /** One map cluster with its children and a page of its leaves. Give the options that gave its id. */
  async mapCluster(id: string, { leafLimit, leafOffset, signal, ...options }: MapOptions & { leafLimit?: number; leafOffset?: number } = {}) {
    return this.#session.job(this.#world, rpc.GetMapCluster, { world: this.#world, id, leafLimit, leafOffset, options }, signal);
  }

  /** The map clusters of one tile, as a Mapbox Vector Tile. */
  async tile(z: number, x: number, y: number, { signal, ...options }: MapOptions = {}): Promise<Uint8Array> {
    return (await this.#session.job(this.#world, rpc.GetTile, { world: this.#world, z, x, y, options }, signal)).tile;
  }

  /** Sums points into a grid, row by row. */
  async heatMap({ signal, ...request }: Options<api.GetHeatMapRequestInit> & { columns: number; rows: number }) {
    return this.#session.job(this.#world, rpc.GetHeatMap, { world: this.#world, ...request }, signal);
  }

  /** The points for a scatter plot, from coarse to fine. */
  async *levels({ signal, ...request }: Options<api.GetLevelsRequestInit> = {}): AsyncGenerator<Level, void> {
    for await (const { level, ids, keys, xy } of this.#session.pages(this.#world, rpc.GetLevels, { world: this.#world, withKeys: true, ...request }, signal)) {
      yield { level, members: ids.map((id, i) => refOf(id, keys[i])), xy };
    }
  }
}
