import { constants, type IncomingHttpHeaders } from 'node:http2';
import { QuadratError, Unsent } from '../errors.js';
import type { Address, Channel, ConnectOptions, Stream, StreamOptions } from './channel.js';
import { Frames, failureOf, frame, headersOf, strangerAt } from './grpc.js';
import { Http2Connection } from './http2-connection.js';

/** gRPC for Node, on node:http2. A call through grpc-js costs as much time as a batch of a hundred queries. */
export class Http2Channel implements Channel {
  readonly isTwoWay = true;
  readonly #connections = new Set<Http2Connection>();
  #latest: Http2Connection | undefined;

  constructor(private readonly address: Address, private readonly options: ConnectOptions) {}

  stream(path: string, request: Uint8Array, { twoWay, timeout }: StreamOptions): Stream {
    const { authority, prefix } = this.address;
    const connection = this.#connect();
    const call = connection.request({ ':method': 'POST', ':path': prefix + path, te: 'trailers', ...headersOf('application/grpc', this.options.token, timeout) });
    const frames = new Frames();
    let status: IncomingHttpHeaders | undefined;
    /** Stands unless trailers bring a status. */
    let refusal: QuadratError | undefined;
    let cause: Error | undefined;
    let outcome: { failure?: QuadratError } | undefined;
    let wake: (() => void) | undefined;

    const broken = () => new (connection.hasConnected ? QuadratError : Unsent)('UNAVAILABLE',
      `${authority}: ${(connection.failure ?? cause?.cause as Error ?? cause)?.message ?? 'the connection was lost'}`);
    const end = (failure: QuadratError | undefined) => {
      outcome ??= { failure };
      wake?.();
    };
    const cancel = () => {
      if (!outcome) end(new QuadratError('CANCELLED', 'the call was cancelled'));
      if (!call.closed && !call.destroyed) call.close(constants.NGHTTP2_CANCEL);
      call.resume();
    };
    const settle = () => {
      if (outcome) return;
      if (refusal && !status?.['grpc-status']) end(refusal);
      // A connection that closes takes the unread replies with it, even if their status has come.
      else end(status && call.readableEnded ? failureOf(`${status['grpc-status']}`, status['grpc-message']?.toString()) : broken());
      if (!call.writableFinished) cancel();
    };
    call.on('response', (headers) => {
      const httpStatus = Number(headers[':status']);
      if (headers['grpc-status']) status = headers;
      else if (!headers['content-type']?.startsWith('application/grpc')) {
        end(strangerAt(authority, httpStatus));
        cancel();
      } else if (httpStatus !== 200) refusal = strangerAt(authority, httpStatus);
    });
    call.on('data', (chunk: Buffer) => {
      if (refusal) return;
      frames.add(chunk);
      if (wake) wake();
      else if (!outcome && !status) call.pause();
    });
    call.on('trailers', (trailers) => {
      status = trailers;
      // After GOAWAY, a connection is dead once its last call has ended on the wire, so take in what is still unread.
      call.resume();
    });
    call.on('error', (error) => (cause = error));
    call.on('end', () => (status || refusal) && settle());
    call.on('close', settle);
    call[twoWay ? 'write' : 'end'](frame(request));

    return {
      send: (more) => void (call.writable && call.write(frame(more))),
      cancel,
      next: async () => {
        for (;;) {
          const reply = frames.next();
          if (reply) return reply.bytes;
          if (outcome?.failure) throw outcome.failure;
          if (outcome) return undefined;
          call.resume();
          await new Promise<void>((resolve) => (wake = resolve));
          wake = undefined;
        }
      },
    };
  }

  close(): void {
    this.#connections.forEach((connection) => connection.close());
  }

  #connect(): Http2Connection {
    if (this.#latest?.takesCalls) return this.#latest;
    const { secure, authority } = this.address;
    const connection: Http2Connection = new Http2Connection(`${secure ? 'https' : 'http'}://${authority}`, this.options, () => this.#connections.delete(connection));
    this.#connections.add(connection);
    return (this.#latest = connection);
  }
}
