// @ts-check
// The errors on show. Each stays until the work that it came from succeeds.
import { NO_ANSWER } from './link.js';
import { part } from './page.js';

/** @type {Map<string, Error>} */
const problems = new Map();

/** @type {(source: string, error?: Error) => void} */
export function showProblem(source, error) {
  if (error) problems.set(source, error);
  else problems.delete(source);
  const text = [...new Set([...problems.values()].map(({ message }) => message))].join(' · ');
  if (part('problem').textContent !== text) part('problem').textContent = text;
}

/** Nothing repeats a click, so its error would outlast the outage. @type {() => void} */
export function forgetOutage() {
  const cause = problems.get('click')?.cause;
  if (cause === NO_ANSWER || (cause === 'UNAVAILABLE' && problems.has('pulse'))) showProblem('click');
}
