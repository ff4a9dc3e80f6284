// What gRPC and gRPC-Web have in common: frames, headers and statuses.
import { CODES, QuadratError } from '../errors.js';
import { concat } from '../wire/codec.js';

const HEADER_BYTES = 5;
/** The header grpc-timeout has at most eight digits. */
const LONGEST_TIMEOUT = 1e8 - 1;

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

/** For an answer from something that is no node, such as a proxy. */
export function strangerAt(where: string, httpStatus: number): QuadratError {
  return new QuadratError([502, 503, 504].includes(httpStatus) ? 'UNAVAILABLE' : 'UNKNOWN', `${where} answered HTTP ${httpStatus}, and not as gRPC`);
}
