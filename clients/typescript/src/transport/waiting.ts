import { QuadratError, late } from '../errors.js';
import type { Channel } from './channel.js';

/** A timer beyond this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;
/** A stream that has no pings is opened anew after this long without a reply. For a watch, a node sends one every 5 s. */
export const LONGEST_SILENCE = 15_000;
export const PAUSE_TO_REOPEN = 25;
const listeners = new WeakMap<AbortSignal, Set<() => void>>();

/** Listens until the returned function is called. Calls share one listener, as Node warns of a signal's eleventh. */
export function onAbort(signal: AbortSignal | undefined, action: () => void): () => void {
  if (!signal) return () => {};
  const actions = listeners.get(signal) ?? new Set();
  if (!listeners.has(signal)) {
    listeners.set(signal, actions);
    signal.addEventListener('abort', () => actions.forEach((each) => each()), { once: true });
  }
  actions.add(action);
  return () => actions.delete(action);
}

/** A stream's next reply. If that is late or no longer wanted, the stream is cancelled. */
export async function nextOf<T>(stream: { next(): Promise<T>; cancel(): void }, timeout: number, signal?: AbortSignal): Promise<T> {
  let reason: unknown;
  const stop = (why: unknown) => {
    reason = why;
    stream.cancel();
  };
  const timer = timeout > LONGEST_TIMER ? undefined : setTimeout(() => stop(late()), timeout);
  const forget = onAbort(signal, () => stop(signal?.reason));
  try {
    signal?.throwIfAborted();
    const reply = await stream.next();
    if (reason) throw reason;
    return reply;
  } catch (error) {
    stream.cancel();
    throw reason ?? error;
  } finally {
    clearTimeout(timer);
    forget();
  }
}

/** One attempt at a call with one reply, which counts only once its status has come. */
export async function unary(channel: Channel, path: string, request: Uint8Array, timeout: number, signal?: AbortSignal): Promise<Uint8Array> {
  const stream = channel.stream(path, request, { timeout });
  const next = async () => {
    const reply = await stream.next();
    if (!reply || (await stream.next())) throw new QuadratError('INTERNAL', `${path} did not give one reply`);
    return reply;
  };
  return nextOf({ next, cancel: stream.cancel }, timeout, signal);
}

export const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
