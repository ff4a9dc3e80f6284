import { CODES, QuadratError } from '../errors.js';
import type { Address, Channel, ConnectOptions, Stream, StreamOptions } from './channel.js';
import { Frames, failureOf, frame, headersOf, strangerAt } from './grpc.js';

/** gRPC-Web over fetch, for browsers. */
export class WebChannel implements Channel {
  readonly isTwoWay = false;
  readonly #base: string;
  readonly #token: string | undefined;
  readonly #calls = new Set<AbortController>();

  constructor({ secure, authority, prefix }: Address, { token, tls }: ConnectOptions) {
    if (typeof tls === 'object') throw new TypeError('tls.ca is only for Node: a browser has its own authorities');
    this.#base = `${secure ? 'https' : 'http'}://${authority}${prefix}`;
    this.#token = token;
  }

  stream(path: string, request: Uint8Array, { timeout }: StreamOptions): Stream {
    const control = new AbortController();
    const headers = headersOf('application/grpc-web+proto', this.#token, timeout);
    const replies = this.#replies(path, { method: 'POST', headers, body: frame(request) }, control);
    return {
      next: async () => (await replies.next()).value,
      cancel: () => {
        control.abort();
        this.#calls.delete(control);
      },
    };
  }

  close(): void {
    this.#calls.forEach((call) => call.abort());
  }

  async *#replies(path: string, request: RequestInit, control: AbortController): AsyncGenerator<Uint8Array, undefined> {
    this.#calls.add(control);
    try {
      const response = await fetch(this.#base + path, { ...request, signal: control.signal });
      if (!response.headers.get('content-type')?.startsWith('application/grpc-web')) throw await refusalOf(response);
      // A proxy puts an early failure in the headers.
      let trailers = response.headers;
      const [body, frames] = [response.body!.getReader(), new Frames()];
      for (let chunk; (chunk = (await body.read()).value); ) {
        frames.add(chunk);
        for (let next; (next = frames.next()); ) {
          if (next.isTrailers) trailers = trailersOf(next.bytes);
          else if (response.ok) yield next.bytes;
        }
      }
      const status = trailers.get('grpc-status');
      if (status === null) throw response.ok ? new Error('the reply was cut short') : strangerAt(response.url, response.status);
      const failure = failureOf(status, trailers.get('grpc-message'));
      if (failure) throw failure;
    } catch (error) {
      if (error instanceof QuadratError) throw error;
      // A browser does not tell a page why a request failed.
      throw new QuadratError('UNAVAILABLE', `${this.#base}: ${(error as Error).message}; is the node up, and does its --cors list this page's origin?`);
    } finally {
      this.#calls.delete(control);
    }
  }
}

function trailersOf(bytes: Uint8Array): Headers {
  return new Headers([...new TextDecoder().decode(bytes).matchAll(/^([\w-]+):(.*)$/gm)].map(([, name, value]): [string, string] => [name, value]));
}

/** For an answer that is not gRPC-Web. A node refuses an origin in JSON. */
async function refusalOf(response: Response): Promise<QuadratError> {
  const body = await response.json().catch(() => undefined);
  if (CODES.includes(body?.code)) return new QuadratError(body.code, body.message);
  const status = response.headers.get('grpc-status');
  return (status && failureOf(status, response.headers.get('grpc-message'))) || strangerAt(response.url, response.status);
}
