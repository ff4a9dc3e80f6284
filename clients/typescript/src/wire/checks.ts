import { QuadratError } from '../errors.js';

/** A value that cannot be sent. Each enclosing message puts its own field in front as this passes. */
export class BadField extends QuadratError {
  constructor(readonly problem: string, readonly path = '') {
    super('INVALID_ARGUMENT', path ? `${path}: ${problem}` : `the argument ${problem}`);
  }
}

export function inside(error: unknown, field: string, index = -1): unknown {
  if (!(error instanceof BadField)) return error;
  return new BadField(error.problem, field + (index < 0 ? '' : `[${index}]`) + (error.path && `.${error.path}`));
}

export function mustBe(wanted: string, value: unknown): BadField {
  const shown = typeof value === 'string' ? JSON.stringify(value.slice(0, 40))
    : Array.isArray(value) ? `an array of ${value.length}`
    : value instanceof Object ? `an instance of ${value.constructor.name}`
    : typeof value === 'object' && value ? 'an object' : String(value);
  return new BadField(`is ${shown}, and must be ${wanted}`);
}

export function objectOf(value: unknown): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw mustBe('an object', value);
  return value as Record<string, unknown>;
}

export const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

export function listOf(value: unknown): ArrayLike<unknown> {
  if (!isList(value)) throw mustBe('an array', value);
  return value;
}

/** Allows one field of a oneof. */
export function only(earlier: string, field: string): string {
  if (earlier) throw new BadField(`cannot be given together with ${earlier}`);
  return field;
}

export function unknown(fields: string): never {
  throw new BadField(`is not one of the fields: ${fields}`);
}
