import { Client, Metadata, credentials, type ServiceError } from '@grpc/grpc-js';
import { CODES, QuadratError, Unsent } from '../errors.js';
import type { Address, Channel, ConnectOptions, Stream } from './channel.js';
import { onAbort } from './waiting.js';

const SETTINGS = {
  'grpc.max_receive_message_length': -1,
  'grpc.enable_retries': 0,
  'grpc.enable_channelz': 0,
  'grpc.enable_http_proxy': 0,
  'grpc.use_local_subchannel_pool': 1,
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 500,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
  'grpc.keepalive_time_ms': 5000,
  'grpc.keepalive_timeout_ms': 10_000,
  'grpc-node.flow_control_window': 1 << 22,
};

const toBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const asItIs = (bytes: Buffer) => bytes;

/** gRPC over HTTP/2, for Node. */
export class GrpcChannel implements Channel {
  readonly #client: Client;
  readonly #address: Address;
  readonly #headers = new Metadata();
  /** Closing a client leaves its calls open. */
  readonly #calls = new Set<{ cancel(): void }>();

  constructor(address: Address, { token, tls }: ConnectOptions) {
    const security = address.secure ? credentials.createSsl(typeof tls === 'object' ? Buffer.from(tls.ca) : null) : credentials.createInsecure();
    this.#client = new Client(`dns:${address.authority}`, security, SETTINGS);
    this.#address = address;
    if (token) this.#headers.set('authorization', `Bearer ${token}`);
  }

  unary(path: string, request: Uint8Array, timeout: number, signal?: AbortSignal): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      const options = { deadline: Date.now() + timeout };
      const call = this.#client.makeUnaryRequest(this.#address.prefix + path, toBuffer, asItIs, request, this.#headers, options, (error, reply) => {
        forget();
        this.#calls.delete(call);
        if (error) reject(signal?.aborted ? signal.reason : this.#translate(error));
        else resolve(reply!);
      });
      const forget = onAbort(signal, () => call.cancel());
      this.#calls.add(call);
    });
  }

  stream(path: string, request: Uint8Array, twoWay: boolean): Stream {
    const call = this.#client.makeBidiStreamRequest(this.#address.prefix + path, toBuffer, asItIs, this.#headers);
    let failure: ServiceError | undefined;
    let ended = false;
    let wake = () => {};
    this.#calls.add(call);
    call.on('readable', () => wake());
    call.on('error', (error: ServiceError) => (failure = error));
    call.on('status', () => {
      ended = true;
      this.#calls.delete(call);
      wake();
    });
    call.write(request);
    if (!twoWay) call.end();
    return {
      send: (more) => void (ended || call.write(more)),
      cancel: () => call.cancel(),
      next: async () => {
        for (;;) {
          const reply: Buffer | null = call.read();
          if (reply) return reply;
          if (failure) throw this.#translate(failure);
          if (ended) return undefined;
          await new Promise<void>((resolve) => (wake = resolve));
        }
      },
    };
  }

  close(): void {
    this.#calls.forEach((call) => call.cancel());
    this.#client.close();
  }

  #translate({ code, details }: ServiceError): QuadratError {
    const named = `${this.#address.authority}: ${details}`;
    if (/^(No connection established|Name resolution failed)/.test(details)) return new Unsent('UNAVAILABLE', named);
    // A connection that dies under a call can also show as one of these.
    if (/^(Call cancelled|Received RST_STREAM|Connection dropped)/.test(details)) return new QuadratError('UNAVAILABLE', named);
    return new QuadratError(CODES[code] ?? 'UNKNOWN', details);
  }
}
