// @ts-check
// What a tab keeps of each world's view over a reload.

/** @typedef {{recall: (name: string) => any, keep: (name: string, value: unknown) => void}} Memory */

/** Tells a world from an earlier one of its name that had another space. @type {(world: import('./page.js').World) => string} */
export const identityOf = ({ name, space, dimensions, upAxis, bounds }) => JSON.stringify([name, space, dimensions, upAxis, bounds]);

/** @type {(world: import('./page.js').World) => Memory} */
export function memoryOf(world) {
  const key = identityOf(world);
  const all = JSON.parse(sessionStorage.getItem(key) ?? '{}');
  return {
    recall: (name) => all[name],
    keep(name, value) {
      all[name] = value;
      try {
        sessionStorage.setItem(key, JSON.stringify(all));
      } catch {
        // The storage is full. A view works without it.
      }
    },
  };
}
