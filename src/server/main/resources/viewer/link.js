// @ts-check
// The link to the node. An error's cause is the name of its status, or NO_ANSWER.

export const NO_ANSWER = 'NO_ANSWER';
const PATIENCE_MS = 6000;
let underWay = new AbortController();

/** @type {(url: string, options?: RequestInit) => Promise<any>} */
export async function fetchJson(url, options) {
  let response, reply;
  try {
    response = await fetch(url, { signal: underWay.signal, ...options });
    reply = await response.json();
  } catch {
    // What is not JSON comes from a proxy in front of the node.
    throw new Error('The node does not answer. The page keeps trying.', { cause: NO_ANSWER });
  }
  if (!response.ok) throw new Error(reply.message ?? `The request failed with status ${response.status}`, { cause: reply.code });
  return reply;
}

/** A job may take minutes, so only a request that costs nothing can tell that the node is frozen. All calls then end. @type {() => Promise<void>} */
export async function checkPulse() {
  try {
    await fetchJson('viewer/settings.json', { cache: 'no-store', signal: AbortSignal.timeout(PATIENCE_MS) });
  } catch (error) {
    underWay.abort();
    underWay = new AbortController();
    throw error;
  }
}

/** @type {() => string} */
export const token = () => sessionStorage.getItem('token') ?? '';

/** @type {() => Record<string, string>} */
export function authorization() {
  if (/[^!-~]/.test(token())) throw new Error('The token has a space, a curly quote or another character that no token has. Enter it again.');
  return token() ? { Authorization: `Bearer ${token()}` } : {};
}
