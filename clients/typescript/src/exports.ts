// What the package has on every platform.
export { QuadratError, type Code } from './errors.js';
export * from './shapes.js';
export type { Answer, Contact, Footing, Found, Hit } from './answers.js';
export type { Changes, Report } from './changes.js';
export type { Clustering, DbscanOptions, DbscanResult, Level } from './clustering.js';
export type { Feed, FeedEvent, FeedOptions } from './feed.js';
export type { Quadrat } from './quadrat.js';
export type { Step, StepResult, Stepper } from './stepper.js';
export type { ConnectOptions } from './transport/channel.js';
export type { CallOptions } from './transport/endpoints.js';
export type { Walked, Walks, WalkSettings } from './walks.js';
export type { Update, Watch, WatchOptions } from './watch.js';
export type {
  Aggregate, Cell, Collider, ColliderInit, ContactOptionsInit, DbscanSummary, FeedState, FilterInit, MapCluster, MapClusterOptionsInit, MovesInit, PatchInit,
  QueryInit, Rect, SelectionInit, Shape, ShapeInit, SightInit, Vector, World as WorldSettings, WorldInit,
} from './wire/messages.js';
export type { Bounds, Id, Json, Position, Properties, Ref } from './wire/values.js';
export type { CastOptions, FeedSettings, IntersectOptions, MoveOptions, NearestOptions, QueryOptions, SlideOptions, SlideResult, Subject, World, WriteOptions } from './world.js';
