import { CODES, QuadratError } from '../errors.js';
import { concat } from '../wire/codec.js';
import type { Address, Channel, ConnectOptions, Stream } from './channel.js';
import { nextOf } from './waiting.js';

const HEADER_BYTES = 5;
const TRAILERS = 0x80;
/** The header grpc-timeout has at most eight digits. */
const LONGEST_TIMEOUT = 1e8 - 1;

/** gRPC-Web over fetch, for browsers. */
export class WebChannel implements Channel {
  readonly #base: string;
  readonly #headers: Record<string, string> = { 'content-type': 'application/grpc-web+proto' };
  readonly #calls = new Set<AbortController>();

  constructor({ secure, authority, prefix }: Address, { token, tls }: ConnectOptions) {
    if (typeof tls === 'object') throw new TypeError('tls.ca is only for Node: a browser has its own authorities');
    this.#base = `${secure ? 'https' : 'http'}://${authority}${prefix}`;
    if (token) this.#headers.authorization = `Bearer ${token}`;
  }

  async unary(path: string, request: Uint8Array, timeout: number, signal?: AbortSignal): Promise<Uint8Array> {
    const stream = this.#call(path, request, timeout < LONGEST_TIMEOUT ? { 'grpc-timeout': `${Math.ceil(timeout)}m` } : {});
    const whole = async () => {
      const reply = await stream.next();
      if (!reply || (await stream.next())) throw new QuadratError('INTERNAL', `${this.#base} did not send one reply`);
      return reply;
    };
    return (await nextOf({ ...stream, next: whole }, timeout, signal))!;
  }

  stream(path: string, request: Uint8Array): Stream {
    return this.#call(path, request, {});
  }

  close(): void {
    this.#calls.forEach((call) => call.abort());
  }

  #call(path: string, request: Uint8Array, headers: Record<string, string>): Stream {
    const control = new AbortController();
    const body = concat([new Uint8Array(HEADER_BYTES), request]);
    new DataView(body.buffer).setUint32(1, request.length);
    const replies = this.#replies(path, { method: 'POST', headers: { ...this.#headers, ...headers }, body }, control);
    return {
      next: async () => (await replies.next()).value,
      cancel: () => {
        control.abort();
        this.#calls.delete(control);
      },
    };
  }

  async *#replies(path: string, request: RequestInit, control: AbortController): AsyncGenerator<Uint8Array, undefined> {
    this.#calls.add(control);
    try {
      const response = await fetch(this.#base + path, { ...request, signal: control.signal });
      if (!response.ok || !response.headers.get('content-type')?.startsWith('application/grpc-web')) throw await refusalOf(response);
      // A proxy puts an early failure in the headers.
      let status = response.headers.has('grpc-status') ? response.headers : undefined;
      for await (const [flags, bytes] of frames(response.body!)) {
        if (flags & TRAILERS) status = trailersOf(bytes);
        else yield bytes;
      }
      if (!status) throw new Error('the reply was cut short');
      const code = CODES[Number(status.get('grpc-status') ?? NaN)] ?? 'UNKNOWN';
      if (code !== 'OK') throw new QuadratError(code, decodeURIComponent(status.get('grpc-message') ?? ''));
    } catch (error) {
      if (error instanceof QuadratError) throw error;
      // A browser does not tell a page why a request failed.
      throw new QuadratError('UNAVAILABLE', `${this.#base}: ${(error as Error).message}; is the node up, and does its --cors list this page's origin?`);
    } finally {
      this.#calls.delete(control);
    }
  }
}

/** Cuts a body into frames, each with its flags. A frame's chunks are joined only once it is whole. */
async function* frames(body: ReadableStream<Uint8Array>): AsyncGenerator<[number, Uint8Array]> {
  const reader = body.getReader();
  let chunks: Uint8Array[] = [];
  let held = 0;
  const take = async (count: number) => {
    while (held < count) {
      const { value } = await reader.read();
      if (!value) return undefined;
      chunks.push(value);
      held += value.length;
    }
    const all = chunks.length === 1 ? chunks[0] : concat(chunks);
    held -= count;
    chunks = held ? [all.subarray(count)] : [];
    return all.subarray(0, count);
  };
  for (let header; (header = await take(HEADER_BYTES)); ) {
    const bytes = await take(new DataView(header.buffer, header.byteOffset).getUint32(1));
    if (bytes) yield [header[0], bytes];
  }
}

function trailersOf(bytes: Uint8Array): Headers {
  return new Headers([...new TextDecoder().decode(bytes).matchAll(/^([\w-]+):(.*)$/gm)].map(([, name, value]): [string, string] => [name, value]));
}

/** An answer that is not gRPC-Web: a node's refusal as JSON, or a proxy's page. */
async function refusalOf(response: Response): Promise<QuadratError> {
  const body = await response.json().catch(() => undefined);
  if (CODES.includes(body?.code)) return new QuadratError(body.code, body.message);
  return new QuadratError([502, 503, 504].includes(response.status) ? 'UNAVAILABLE' : 'UNKNOWN', `${response.url} answered HTTP ${response.status}, and not as gRPC-Web`);
}
