// Fails if the files of src import each other in a circle, even if only for types.
import fs from 'node:fs';
import path from 'node:path';
import typescript from 'typescript';

const SOURCE = path.join(import.meta.dirname, '../src');
/** @type {Set<string>} */
const visited = new Set();

/** @param {string} file */
function importsOf(file) {
  const { importedFiles } = typescript.preProcessFile(fs.readFileSync(path.join(SOURCE, file), 'utf8'));
  return importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith('.'))
    .map((name) => path.join(path.dirname(file), name.replace(/\.js$/, '.ts')));
}

/**
 * @param {string} file
 * @param {string[]} trail the files that led to it
 */
function visit(file, trail) {
  if (trail.includes(file)) {
    console.error(`import circle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
    process.exitCode = 1;
  } else if (!visited.has(file)) {
    visited.add(file);
    for (const next of importsOf(file)) visit(next, [...trail, file]);
  }
}

for (const file of fs.readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })) if (file.endsWith('.ts')) visit(file, []);
