export interface ConnectOptions {
  /** A bearer token from the node's token file. */
  token?: string;
  /** Uses TLS, as an address with https:// does. In Node, `ca` is an authority to trust, as PEM. */
  tls?: boolean | { ca: string | Uint8Array };
  /** Milliseconds that a call may take, with its retries. The default is 30,000. */
  timeout?: number;
}

export interface Address {
  /** HOST:PORT. */
  authority: string;
  secure: boolean;
  /** The path in front of the RPCs, behind a proxy. */
  prefix: string;
}

/** An open call. */
export interface Stream {
  /** Sends a further request. It is missing where a call has only one, as in a browser. */
  send?(request: Uint8Array): void;
  /** The next reply, or undefined after the last. */
  next(): Promise<Uint8Array | undefined>;
  cancel(): void;
}

export interface StreamOptions {
  /** Whether more requests may follow. */
  twoWay?: boolean;
  /** Milliseconds after which the node need not go on. */
  timeout?: number;
}

/** The way to one node. It does not retry, and fails only with a QuadratError. */
export interface Channel {
  /** Whether its streams can send further requests. */
  readonly isTwoWay: boolean;
  stream(path: string, request: Uint8Array, options: StreamOptions): Stream;
  close(): void;
}

/** What differs between Node and browsers. */
export interface Platform {
  open(address: Address, options: ConnectOptions): Channel;
  /** Runs a task once the calls that are being made now have all been made. */
  soon(task: () => void): void;
}

export function parseAddress(text: string, { tls }: ConnectOptions): Address {
  const [, scheme, host, port, prefix] = /^(?:(https?):\/\/)?([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(\/[^?#\s]*)?$/i.exec(text) ?? [];
  if (!host || !(port || scheme) || Number(port) > 65535) throw new TypeError(`${JSON.stringify(text)} is not HOST:PORT or an http(s) URL`);
  const secure = scheme?.toLowerCase() === 'https';
  if (scheme && !secure && tls) throw new TypeError(`${text} begins with http://, but the option tls is set`);
  return { authority: `${host}:${port ?? (secure ? 443 : 80)}`, secure: secure || Boolean(tls), prefix: prefix?.replace(/\/$/, '') ?? '' };
}
