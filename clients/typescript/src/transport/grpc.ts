// What gRPC and gRPC-Web have in common: frames, headers and statuses.
import { CODES, QuadratError, Unsent, type Code } from '../errors.js';
import { concat } from '../wire/codec.js';

const HEADER_BYTES = 5;
/** The header grpc-timeout has at most eight digits. */
const LONGEST_TIMEOUT = 1e8 - 1;
/** From gRPC's doc/http-grpc-status-mapping.md. All others are UNKNOWN. */
const HTTP_CODES: Partial<Record<number, Code>> = {
  400: 'INTERNAL', 401: 'UNAUTHENTICATED', 403: 'PERMISSION_DENIED', 404: 'UNIMPLEMENTED',
  429: 'UNAVAILABLE', 502: 'UNAVAILABLE', 503: 'UNAVAILABLE', 504: 'UNAVAILABLE',
};

export interface Frame {
  /** In gRPC-Web, the last frame has the trailers. */
  isTrailers: boolean;
  bytes: Uint8Array;
}

export function frame(message: Uint8Array): Uint8Array<ArrayBuffer> {
  const { length } = message;
  return concat([Uint8Array.of(0, length >>> 24, length >>> 16, length >>> 8, length), message]);
}

/** Cuts a body into frames. A frame's chunks are joined only once it is whole. */
export class Frames {
  #chunks: Uint8Array[] = [];
  #held = 0;
  #header: Uint8Array | undefined;

  add(chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    this.#held += chunk.length;
  }

  next(): Frame | undefined {
    const header = (this.#header ??= this.#take(HEADER_BYTES));
    const bytes = header && this.#take(((header[1] << 24) | (header[2] << 16) | (header[3] << 8) | header[4]) >>> 0);
    if (!bytes) return undefined;
    this.#header = undefined;
    return { isTrailers: header[0] >= 0x80, bytes };
  }

  #take(count: number): Uint8Array | undefined {
    if (this.#held < count) return undefined;
    const all = this.#chunks.length === 1 ? this.#chunks[0] : concat(this.#chunks);
    this.#held -= count;
    this.#chunks = this.#held ? [all.subarray(count)] : [];
    return all.subarray(0, count);
  }
}

export function headersOf(type: string, token: string | undefined, timeout = Infinity): Record<string, string> {
  const headers: Record<string, string> = { 'content-type': type };
  if (token) headers.authorization = `Bearer ${token}`;
  if (timeout < LONGEST_TIMEOUT) headers['grpc-timeout'] = `${Math.ceil(timeout)}m`;
  return headers;
}

/** The error that grpc-status and grpc-message stand for, if any. */
export function failureOf(status: string, message: string | null | undefined): QuadratError | undefined {
  const code = CODES[Number(status)] ?? 'UNKNOWN';
  if (code === 'OK') return undefined;
  try {
    return new QuadratError(code, decodeURIComponent(message ?? code));
  } catch {
    return new QuadratError(code, `${message}`);
  }
}

/** For an answer without grpc-status, from something that is no node, such as a proxy. */
export function strangerAt(where: string, httpStatus: number): QuadratError {
  const code = HTTP_CODES[httpStatus];
  // A proxy refuses a call before it passes it on, but may fail after.
  return new (code && httpStatus < 500 ? Unsent : QuadratError)(code ?? 'UNKNOWN', `${where} answered HTTP ${httpStatus}, and not as gRPC`);
}
