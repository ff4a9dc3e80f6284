// Writes src/wire/messages.ts from the protos: types, codecs and the table of RPCs.
// Stock generators give every id as a bigint or lose its low bits, and take no typed arrays.
import fs from 'node:fs';
import path from 'node:path';
import protobuf from 'protobufjs';

const PROTOS = path.join(import.meta.dirname, '../../../proto');
const ID_FIELD = /^(id|ids|a|b|remove|exited|ground|group|zone|visitor|excludeGroups|\w+Ids)$/;
const BITS_FIELD = /^(layers|mask|blockers|\w+Layers)$/;
/** Scalars whose default means that there is none. */
const MAY_LACK = /^Collider\.(key|group)$/;
/** Messages that a node always sends, where the schema cannot say so. */
const ALWAYS = /^(Collider\.shape|Hit\.collider|Event\.place|FeedState\.feed|Cell\.bounds|World\.bounds|Placement\.(center|min|max)|\w+Response\.(world|report|contacts|cluster))$/;

/**
 * The type that is read, the type that is written, the Reader's and Writer's method, the wire type, and the default.
 * @type {Record<string, [string, string, string, number, string]>}
 */
const SCALARS = {
  double: ['number', 'number', 'double', 1, '0'],
  uint32: ['number', 'number', 'uint32', 0, '0'],
  bits: ['number', 'number', 'bits', 0, '0'],
  sint32: ['number', 'number', 'sint32', 0, '0'],
  uint64: ['number', 'number', 'count', 0, '0'],
  id: ['Id', 'Id', 'id', 0, '0'],
  fixed64: ['number', 'number', 'fixed64', 1, '0'],
  bool: ['boolean', 'boolean', 'bool', 0, 'false'],
  string: ['string', 'string', 'string', 2, "''"],
  bytes: ['Uint8Array', 'Uint8Array', 'bytes', 2, 'new Uint8Array()'],
};
/** Messages that are plain values here, with their codecs in value-codecs.ts. @type {Record<string, string>} */
const READ_AS = { Struct: 'Properties' };
/** @type {Record<string, string>} */
const WRITTEN_AS = { Struct: 'Properties', Value: 'Json', ListValue: 'readonly Json[]', ColliderRef: 'Ref', Vector: 'Position', Rect: 'Bounds' };

const root = new protobuf.Root();
root.resolvePath = (/** @type {string} */ from, /** @type {string} */ file) => path.join(PROTOS, file);
root.loadSync(fs.readdirSync(path.join(PROTOS, 'quadrat/v1')).map((file) => `quadrat/v1/${file}`), { alternateCommentMode: true }).resolveAll();
const methods = root.define('quadrat.v1').nestedArray.flatMap((item) => (item instanceof protobuf.Service ? item.methodsArray : []));

/** @param {protobuf.ReflectionObject} type */
const nameOf = (type) => (type.parent instanceof protobuf.Type ? type.parent.name : '') + type.name;
/** @param {protobuf.ReflectionObject} item */
const comment = (item) => (item.comment ? `/** ${item.comment.replace(/\s+/g, ' ').replace(/\b[a-z]+(_[a-z]+)+\b/g, protobuf.util.camelCase)} */\n` : '');

/** @param {(protobuf.Type | protobuf.Enum | null)[]} types @param {Record<string, string>} plain @param {Set<protobuf.Type | protobuf.Enum>} found */
function reachable(types, plain, found = new Set()) {
  for (const type of types) {
    if (!type || found.has(type) || plain[type.name]) continue;
    found.add(type);
    if (type instanceof protobuf.Type) reachable(type.fieldsArray.map((field) => field.resolvedType), plain, found);
  }
  return found;
}

/**
 * How one value of a field is typed, read and written.
 * @param {protobuf.Field} field
 * @returns {{ output: string, input: string, wire: number, zero?: string, read: string, write: (value: string) => string }}
 */
function codecOf(field) {
  const type = field.resolvedType;
  const name = type ? nameOf(type) : '';
  if (type instanceof protobuf.Type) {
    const [reader, writer] = [READ_AS, WRITTEN_AS].map((plain) => (plain[name] ? 'values.' : ''));
    return {
      output: READ_AS[name] ?? name, input: WRITTEN_AS[name] ?? `${name}Init`, wire: 2, zero: name === 'Struct' ? '{}' : undefined,
      read: `${reader}read${name}(r, r.end())`, write: (value) => `w.message(${writer}write${name}, ${value})`,
    };
  }
  if (type) {
    return { output: name, input: name, wire: 0, zero: "'unspecified'", read: `r.choice(${name}s)`, write: (value) => `w.choice(${name}s, ${value})` };
  }
  const kind = field.type === 'uint64' && ID_FIELD.test(field.name) ? 'id' : BITS_FIELD.test(field.name) ? 'bits' : field.type;
  const [output, input, method, wire, zero] = SCALARS[kind];
  return { output, input, wire, zero, read: `r.${method}()`, write: (value) => `w.${method}(${value})` };
}

/** @param {protobuf.Enum} type */
function enumeration(type) {
  const prefix = Object.keys(type.values)[0].replace('UNSPECIFIED', '');
  const names = [];
  for (const [name, number] of Object.entries(type.values)) names[number] = protobuf.util.camelCase(name.slice(prefix.length).toLowerCase());
  return `const ${type.name}s = ${JSON.stringify(names)} as const;\n${comment(type)}export type ${type.name} = (typeof ${type.name}s)[number];`;
}

/** @param {protobuf.Type} type */
function reading(type) {
  const name = nameOf(type);
  const [fields, defaults, cases] = /** @type {string[][]} */ ([[], [], []]);
  for (const field of type.fieldsArray) {
    const { output, wire, zero, read } = codecOf(field);
    const [own, full] = [`m.${field.name}`, `${name}.${field.name}`];
    const present = field.repeated || field.map || ALWAYS.test(full) || full === 'Collider.id' || (zero && !field.partOf && !MAY_LACK.test(full));
    fields.push(`${comment(field)}${field.name}${present ? '' : '?'}: ${field.map ? `Record<string, ${output}>` : field.repeated ? `${output}[]` : output};`);
    if (present) defaults.push(`${field.name}: ${field.map ? '{}' : field.repeated ? '[]' : (zero ?? 'undefined!')}`);
    const code = field.map ? `r.entry(${own}, () => ${read}${wire === 2 ? '' : `, ${zero}`});`
      : !field.repeated ? `${own} = ${read};`
      : wire === 2 ? `${own}.push(${read});`
      : `for (const last = r.readPackedEnd(); r.pos < last; ) ${own}.push(${read});`;
    cases.push(`case ${field.id}: ${code} break;`);
  }
  return `${comment(type)}export interface ${name} {\n${fields.join('\n')}\n}
export function read${name}(r: Reader, end: number): ${name} {
const m: ${name} = { ${defaults.join(', ')} };
for (let field; (field = r.nextField(end)); ) switch (field) {\n${cases.join('\n')}\n}
return m;\n}`;
}

/** @param {protobuf.Type} type */
function writing(type) {
  const name = nameOf(type);
  const [fields, cases] = /** @type {string[][]} */ ([[], []]);
  for (const field of type.fieldsArray) {
    const { input, wire, write } = codecOf(field);
    const tag = (/** @type {number} */ kind) => `w.writeVarint(${field.id * 8 + kind})`;
    fields.push(`${comment(field)}${field.name}?: ${field.repeated ? `ArrayLike<${input}>` : input};`);
    const each = (/** @type {string} */ item) => `{ const list = listOf(v); for (index = 0; index < list.length; index++) { ${item} } index = -1; }`;
    const code = !field.repeated ? `${tag(wire)}; ${write('v')};`
      : wire === 2 ? each(`${tag(2)}; ${write('list[index]')};`)
      : `${tag(2)}; const start = w.begin(); ${each(`${write('list[index]')};`)} w.close(start);`;
    const alone = field.partOf && field.partOf.oneof.length > 1 ? 'chosen = only(chosen, key); ' : '';
    // A coordinate that is undefined is a mistake, and must not pass for 0.
    const needed = field.type === 'double' && !field.repeated && type.filename?.endsWith('shape.proto');
    const skip = needed ? '' : `if (v ${field.resolvedType?.name === 'Value' ? '=== undefined' : '== null'}) break; `;
    cases.push(`case '${field.name}': { ${skip}${alone}${code} break; }`);
  }
  return `${comment(type)}export interface ${name}Init {\n${fields.join('\n')}\n}
export function write${name}(message: unknown, w: Writer): void {
const m = objectOf(message);
let key = '', index = -1, chosen = '';
try { for (key in m) { const v = m[key]; switch (key) {\n${cases.join('\n')}
default: unknown(${JSON.stringify(type.fieldsArray.map((field) => field.name).join(', '))});
} } } catch (error) { throw inside(error, key, index); }\n}`;
}

/** @param {protobuf.Method} method */
function row({ name, parent, requestType: request, responseType: reply }) {
  return `${name}: { path: '/quadrat.v1.${parent?.name}/${name}', write: write${request}, read: read${reply} } as Rpc<${request}Init, ${reply}>,`;
}

const written = reachable(methods.map((method) => method.resolvedRequestType), WRITTEN_AS);
const read = reachable(methods.map((method) => method.resolvedResponseType), READ_AS);
const messages = (/** @type {typeof read} */ types) => [...types].filter((type) => type instanceof protobuf.Type);
fs.writeFileSync(path.join(import.meta.dirname, '../src/wire/messages.ts'), `// Generated by tools/generate.js.
import { inside, listOf, objectOf, only, unknown } from './checks.js';
import type { Reader, Rpc, Writer } from './codec.js';
import type { Bounds, Id, Json, Position, Properties, Ref } from './values.js';
import * as values from './value-codecs.js';

${[
  ...[...new Set([...written, ...read])].filter((type) => type instanceof protobuf.Enum).map(enumeration),
  ...messages(read).map(reading),
  ...messages(written).map(writing),
].join('\n\n')}

export const rpc = {\n${methods.map(row).join('\n')}\n};
`);
