import type { Ref } from '../wire/values.js';
import { ACTIONS, PUT, REMOVE, type Call, type Effect } from './call.js';

/** A key's id is 64 random bits, so an id below this is as good as never one. */
const SMALLEST_HASH = 2 ** 32;

/**
 * Shares single writes out among as few requests as leave the effect of making them one by one.
 * A node applies a request's removes, then its puts, its patches and its moves, all at one time.
 */
export function groupWrites(calls: Call[]): Call[][] {
  const groups: { calls: Call[]; columns?: number | string }[] = [];
  /** For each collider, ACTIONS times the group of its latest write, plus the action. */
  const latest = new Map<Ref | undefined, number>();
  // A key and a large id may name the same collider, so those two keep their order throughout.
  let [latestKey, latestHash] = [-1, -1];
  let [floor, time] = [0, calls[0].effect!.time];
  for (const call of calls) {
    const { ref, effect } = call;
    const { action, columns } = effect!;
    if (effect!.time !== time) [floor, time] = [groups.length, effect!.time];
    const isKey = typeof ref === 'string';
    const isHash = !isKey && ref! >= SMALLEST_HASH;
    let at = Math.max(floor, after(latest.get(ref) ?? -1, effect!), after(isKey ? latestHash : isHash ? latestKey : -1, effect!));
    while (columns !== undefined && (groups[at]?.columns ?? columns) !== columns) at++;
    const group = (groups[at] ??= { calls: [] });
    group.calls.push(call);
    group.columns ??= columns;
    const place = ACTIONS * at + action;
    latest.set(ref, place);
    if (isKey) latestKey = Math.max(latestKey, place);
    if (isHash) latestHash = Math.max(latestHash, place);
  }
  return groups.map((group) => group.calls);
}

/**
 * The first group for an action after another. Nothing joins a remove or a patch, as a report could not say which of the two failed.
 * Nor does anything join a move: two in one request are one way through both places, to a history and to crossings.
 * A fix with a time stays apart from its put, which a node would keep in the old place if the fix were late.
 */
function after(place: number, { action, isObserved }: Effect): number {
  if (place < 0) return 0;
  const earlier = place % ACTIONS;
  return Math.floor(place / ACTIONS) + (earlier === PUT && action !== REMOVE && !isObserved ? 0 : 1);
}
