import { concat, encode } from '../wire/codec.js';
import { rpc, type Collider } from '../wire/messages.js';
import type { Ref } from '../wire/values.js';
import { PATCH, PUT, type Sender } from './call.js';

export const sendQueries: Sender = async (endpoints, world, calls, patience) => {
  const request = concat([encode(rpc.Query, { world, withKeys: true }), ...calls.map((call) => call.bytes)]);
  const { results } = await endpoints.call(rpc.Query, request, patience);
  calls.forEach((call, i) => call.resolve(results[i]));
};

export const sendGets: Sender = async (endpoints, world, calls, patience) => {
  const { colliders } = await endpoints.call(rpc.Get, concat([encode(rpc.Get, { world }), ...calls.map((call) => call.bytes)]), patience);
  // A collider comes once for each time that it was asked for, so no two callers share an object.
  let next = 0;
  for (const byKey of [false, true]) {
    for (const call of calls.filter(({ ref }) => (typeof ref === 'string') === byKey)) {
      const found: Collider | undefined = colliders[next];
      call.resolve(found && (byKey ? found.key : found.id) === call.ref ? colliders[next++] : undefined);
    }
  }
};

export const sendWrites: Sender = async (endpoints, world, calls, patience) => {
  const create = calls.find(({ effect }) => effect!.create)?.effect!.create;
  const parts = [encode(rpc.Write, { world }), ...calls.map((call) => call.bytes), ...(create ? [create] : [])];
  const report = await endpoints.write(parts, patience, Boolean(create) || calls.some(({ effect }) => effect!.isObserved));
  const unknown = new Set<Ref | undefined>([...report.unknownIds, ...report.unknownKeys]);
  const unmatched = new Set<Ref | undefined>([...report.unmatchedIds, ...report.unmatchedKeys]);
  const stale = new Set<Ref | undefined>([...report.staleIds, ...report.staleKeys]);
  for (const call of calls) {
    const { action } = call.effect!;
    call.resolve(action === PUT ? undefined : !unknown.has(call.ref) && !(action === PATCH ? unmatched : stale).has(call.ref));
  }
};
