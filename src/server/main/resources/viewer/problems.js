// @ts-check
// The errors on show. Each stays until the work that it came from succeeds.
import { part } from './page.js';

/** @type {Map<string, string>} */
const problems = new Map();

/** @type {(source: string, error?: Error) => void} */
export function showProblem(source, error) {
  if (error) problems.set(source, error.message);
  else problems.delete(source);
  part('problem').textContent = [...new Set(problems.values())].join(' · ');
}
