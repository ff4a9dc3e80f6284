import http2 from 'node:http2';
import type { Socket } from 'node:net';
import type { ConnectOptions } from './channel.js';

const WINDOW_BYTES = 4 << 20;
/** Silence is counted in ticks and not by the clock, so that a busy event loop is not taken for a dead node. */
const [TICK, TICKS_TO_PING, TICKS_TO_DROP] = [2500, 2, 6];

/** One HTTP/2 connection. It is dropped if the node falls silent, and keeps the process alive only while it has calls. */
export class Http2Connection {
  /** Until then, nothing has been sent. */
  hasConnected = false;
  /** Why it broke. */
  failure: Error | undefined;
  readonly #session: http2.ClientHttp2Session;
  #socket: Socket | undefined;
  #calls = 0;
  #silentTicks = 0;

  constructor(url: string, { tls }: ConnectOptions, onClose: () => void) {
    const ca = typeof tls === 'object' ? Buffer.from(tls.ca) : undefined;
    const session = http2.connect(url, { ca, maxSessionMemory: 4096, settings: { enablePush: false, initialWindowSize: WINDOW_BYTES } });
    const timer = setInterval(() => this.#tick(), TICK).unref();
    session.on('connect', (_, socket) => {
      this.#socket = socket;
      this.hasConnected = true;
      if (!session.destroyed) session.setLocalWindowSize(4 * WINDOW_BYTES);
    });
    session.on('localSettings', () => (this.#silentTicks = 0));
    session.on('error', (error) => (this.failure = error));
    session.on('close', () => {
      clearInterval(timer);
      onClose();
    });
    this.#session = session;
  }

  /** After GOAWAY it takes no new calls, while the open ones go on. */
  get takesCalls(): boolean {
    return !this.#session.closed && !this.#session.destroyed;
  }

  request(headers: http2.OutgoingHttpHeaders): http2.ClientHttp2Stream {
    const call = this.#session.request(headers);
    if (this.#calls++ === 0) this.#session.ref();
    call.on('data', () => (this.#silentTicks = 0));
    call.on('close', () => --this.#calls || this.#session.unref());
    return call;
  }

  close(): void {
    this.#session.destroy();
  }

  #tick(): void {
    if (this.#session.destroyed) {
      // After GOAWAY, Node leaves it to the peer to close the socket, which a frozen one never does.
      this.#socket?.destroy();
    } else if (this.#calls === 0) {
      this.#silentTicks = 0;
    } else if (++this.#silentTicks >= TICKS_TO_DROP) {
      this.#session.destroy(new Error('the node does not answer pings'));
    } else if (this.#silentTicks === TICKS_TO_PING && this.hasConnected) {
      this.#ping();
    }
  }

  /**
   * After GOAWAY, Node cancels every ping unsent. A peer must also acknowledge SETTINGS, even empty ones, and Node still sends those.
   * A ping on a fresh connection would not do, as a load balancer may hand that to another node.
   */
  #ping(): void {
    if (!this.#session.closed) this.#session.ping((error) => error || (this.#silentTicks = 0));
    else if (!this.#session.pendingSettingsAck) this.#session.settings({});
  }
}
