/** gRPC's statuses, by their numbers. */
export const CODES = [
  'OK', 'CANCELLED', 'UNKNOWN', 'INVALID_ARGUMENT', 'DEADLINE_EXCEEDED', 'NOT_FOUND', 'ALREADY_EXISTS', 'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED', 'FAILED_PRECONDITION', 'ABORTED', 'OUT_OF_RANGE', 'UNIMPLEMENTED', 'INTERNAL', 'UNAVAILABLE', 'DATA_LOSS',
  'UNAUTHENTICATED',
] as const;

export type Code = (typeof CODES)[number];

/** A failed call. The message is the node's own, if one answered. */
export class QuadratError extends Error {
  override readonly name = 'QuadratError';

  constructor(readonly code: Code, message: string) {
    super(message);
  }
}

/** A call that reached no node, and so had no effect. */
export class Unsent extends QuadratError {}

export function hasCode(error: unknown, ...codes: Code[]): error is QuadratError {
  return error instanceof QuadratError && codes.includes(error.code);
}

export const closed = () => new QuadratError('CANCELLED', 'the client is closed');

export const streamEnded = () => new QuadratError('UNAVAILABLE', 'the node ended the stream');

export const late = () => new QuadratError('DEADLINE_EXCEEDED', 'no answer came within the timeout');
