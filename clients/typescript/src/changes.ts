import { REQUEST_BYTES } from './calls/queue.js';
import { inside, listOf, objectOf } from './wire/checks.js';
import { encode } from './wire/codec.js';
import { rpc, type ChangesInit, type ColliderInit, type MovesInit, type PatchInit, type SelectionInit, type WriteReport } from './wire/messages.js';
import { normal, refOf, type Ref } from './wire/values.js';

/** A batch of changes. A node applies the removes, then the puts, the patches and the moves. */
export interface Changes {
  remove?: ArrayLike<Ref>;
  /** Each needs a region or a filter. */
  removeWhere?: readonly SelectionInit[];
  /** Replaces a collider with the same id or key. */
  put?: readonly ColliderInit[];
  /** Each changes part of a collider, and leaves the rest. */
  patch?: readonly PatchInit[];
  /** Columns, which may be typed arrays. With `observed` they are fixes, and `create` puts those that are unknown. */
  move?: MovesInit;
  /** The game's own clock, for a world with history. */
  time?: number;
}

export interface Report {
  /** What was to be removed, patched or moved, and does not exist. */
  unknown: Ref[];
  /** What a patch left alone, as its `expect` failed. */
  unmatched: Ref[];
  /** What had a fix that was dropped as late or repeated. After a retry, that may be by its own first attempt. */
  stale: Ref[];
  removed: number;
  /** Puts and moves that left a collider outside the bounds, where no query finds it. */
  outside: number;
}

/** Part of a large batch, as a WriteRequest without its world. */
export interface Piece {
  bytes: Uint8Array;
  /** How many items of its list came in earlier pieces. */
  offset: number;
}

export function toMessage(changes: Changes): ChangesInit {
  if (objectOf(changes).remove == null) return changes as ChangesInit;
  try {
    const refs = Array.from(listOf(changes.remove)) as Ref[];
    return { ...changes, remove: refs.filter((ref) => typeof ref !== 'string'), removeKeys: refs.filter((ref) => typeof ref === 'string') };
  } catch (error) {
    throw inside(error, 'remove');
  }
}

export const hasFixes = ({ move }: Changes): boolean => Boolean(move?.observed?.length || move?.create);

export function toReport(reports: WriteReport[]): Report {
  return {
    unknown: reports.flatMap(({ unknownIds, unknownKeys }) => unknownIds.map((id, i) => refOf(id, unknownKeys[i]))),
    unmatched: reports.flatMap(({ unmatchedIds, unmatchedKeys }) => unmatchedIds.map((id, i) => refOf(id, unmatchedKeys[i]))),
    stale: reports.flatMap(({ staleIds, staleKeys }) => staleIds.map((id, i) => refOf(id, staleKeys[i]))),
    removed: reports.reduce((sum, report) => sum + report.removedCount, 0),
    outside: reports.reduce((sum, report) => sum + report.outsideCount, 0),
  };
}

/** Cuts a batch into requests that a node accepts, in the order in which it would apply them. */
export function toPieces(changes: ChangesInit): Piece[] {
  const bytes = encode(rpc.Write, { changes });
  if (bytes.length <= REQUEST_BYTES) return [{ bytes, offset: 0 }];
  const { time, move } = changes;
  const lists = (['remove', 'removeKeys', 'removeWhere', 'put', 'patch'] as const).flatMap((field) =>
    cut(0, changes[field]?.length ?? 0, (from, to) => ({ [field]: slice(changes[field]!, from, to), time })));
  if (!move) return lists;
  const count = (move.ids?.length ?? 0) + (move.keys?.length ?? 0);
  const { create, ...given } = move;
  const columns = Object.entries<ArrayLike<unknown>>(given).filter(([, column]) => column?.length);
  // The node says what is wrong with columns that do not match. They go first, so that nothing changes.
  if (columns.some(([, column]) => column.length % count !== 0)) return [{ bytes: encode(rpc.Write, { changes: { move } }), offset: 0 }, ...lists];
  const movers = rowsByCollider(move.keys?.length ? move.keys : move.ids ?? []);
  const moves = (from: number, to: number) => {
    const rows = movers.slice(from, to).flat();
    return Object.fromEntries(columns.map(([name, column]) => [name, pick(column, rows, column.length / count)]));
  };
  return [...lists, ...cut(0, movers.length, (from, to) => ({ move: { ...moves(from, to), create }, time }))];
}

/** Only within one write does a history keep a collider's several places, and a node sort its fixes. */
function rowsByCollider(refs: ArrayLike<Ref>): number[][] {
  const rows = new Map<Ref, number[]>();
  for (let row = 0; row < refs.length; row++) {
    const ref = normal(refs[row]);
    if (!rows.get(ref)?.push(row)) rows.set(ref, [row]);
  }
  return [...rows.values()];
}

function pick(column: ArrayLike<unknown>, rows: number[], width: number): unknown[] {
  const values = [];
  for (const row of rows) for (let i = 0; i < width; i++) values.push(column[row * width + i]);
  return values;
}

function cut(from: number, to: number, part: (from: number, to: number) => ChangesInit): Piece[] {
  if (from === to) return [];
  const bytes = encode(rpc.Write, { changes: part(from, to) });
  if (bytes.length <= REQUEST_BYTES || to - from === 1) return [{ bytes, offset: from }];
  const step = Math.max(1, Math.floor((0.9 * (to - from) * REQUEST_BYTES) / bytes.length));
  const pieces = [];
  for (let at = from; at < to; at += step) pieces.push(...cut(at, Math.min(to, at + step), part));
  return pieces;
}

/** Arrays and typed arrays both have it. */
const slice = (list: ArrayLike<unknown>, from: number, to: number) => (list as unknown[]).slice(from, to);
