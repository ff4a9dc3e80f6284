// Finds the calls that are at fault when a node refuses their batch.
import { Unsent, hasCode, type QuadratError } from '../errors.js';
import { PATCH, PUT, type Call } from './call.js';

/** Whether a failure can be the fault of only some of the calls. */
export function mayBeOneCall(error: unknown, calls: Call[]): error is QuadratError {
  if (error instanceof Unsent) return false;
  if (hasCode(error, 'NOT_FOUND')) return !calls[0].effect && error.message.startsWith('queries[');
  if (hasCode(error, 'RESOURCE_EXHAUSTED')) return !error.message.includes('(limits.calls)');
  return hasCode(error, 'INVALID_ARGUMENT', 'FAILED_PRECONDITION', 'OUT_OF_RANGE', 'UNIMPLEMENTED') && !error.message.startsWith('world:');
}

/**
 * Smaller batches to send in its place, in order. A bad call ends up alone, and so gets the message that it would have got alone.
 * What follows the call that the message names is halved, or a batch of only bad calls would be sent once for each.
 */
export function narrow(calls: Call[], { message }: QuadratError): Call[][] {
  const [, list, index] = /^(queries|changes\.put|changes\.patch)\[(\d+)]/.exec(message) ?? [];
  const named = calls.indexOf(calls.filter(({ effect }) => list === 'queries' || effect?.action === (list === 'changes.put' ? PUT : PATCH))[Number(index)]);
  const middle = (named + 1 + calls.length) >> 1;
  return [...(named < 0 ? [] : [calls.slice(0, named), [calls[named]]]), calls.slice(named + 1, middle), calls.slice(middle)];
}
