// Writes and reads the messages that are plain values. The codecs of all others are generated.
import { BadField, inside, isList, listOf, mustBe, objectOf } from './checks.js';
import type { Reader, Writer } from './codec.js';
import { coordinates, type Json, type Properties } from './values.js';

/** Protobuf's parsers stop at 100 messages within each other, and a level of JSON takes three. */
const DEEPEST = 30;
let depth = 0;

function writeDoubles(names: string[], numbers: ArrayLike<unknown>, w: Writer): void {
  for (let i = 0; i < numbers.length; i++) {
    if (typeof numbers[i] !== 'number') throw inside(mustBe('a number', numbers[i]), names[i]);
    w.writeDoubleField(i + 1, numbers[i] as number);
  }
}

export function writeVector(value: unknown, w: Writer): void {
  const numbers = coordinates(value);
  if (numbers.length < 2 || numbers.length > 3) throw mustBe('two or three numbers', value);
  writeDoubles(['x', 'y', 'z'], numbers, w);
}

export function writeRect(value: unknown, w: Writer): void {
  const names = ['minX', 'minY', 'maxX', 'maxY'];
  const numbers = isList(value) ? value : names.map((name) => objectOf(value)[name]);
  if (numbers.length !== 4) throw mustBe('[minX, minY, maxX, maxY]', value);
  writeDoubles(names, numbers, w);
}

export function writeColliderRef(value: unknown, w: Writer): void {
  if (typeof value === 'string') {
    w.writeTag(2, 2);
    return w.string(value);
  }
  w.writeTag(1, 0);
  w.id(value);
}

export function writeStruct(value: unknown, w: Writer): void {
  const object = objectOf(value);
  if (object instanceof Map || object instanceof Set) throw mustBe('JSON', value);
  for (const [name, item] of Object.entries(object)) {
    if (item === undefined) continue;
    w.writeTag(1, 2);
    const start = w.begin();
    w.writeStringField(1, name);
    w.writeTag(2, 2);
    try {
      w.message(writeValue, item);
    } catch (error) {
      throw inside(error, name);
    }
    w.close(start);
  }
}

export function writeListValue(value: unknown, w: Writer): void {
  for (const item of Array.from(listOf(value))) {
    w.writeTag(1, 2);
    w.message(writeValue, item);
  }
}

export function writeValue(value: unknown, w: Writer): void {
  if (value === null) return w.writeVarintField(1, 0);
  if (typeof value === 'number') return w.writeDoubleField(2, value);
  if (typeof value === 'string') return w.writeStringField(3, value);
  if (typeof value === 'boolean') return w.writeBooleanField(4, value);
  if (typeof value !== 'object') throw mustBe('JSON', value);
  try {
    if (++depth > DEEPEST) throw new BadField('is nested too deeply, or holds itself');
    if ('toJSON' in value && typeof value.toJSON === 'function') return writeValue(value.toJSON(), w);
    w.writeTag(isList(value) ? 6 : 5, 2);
    w.message(isList(value) ? writeListValue : writeStruct, value);
  } finally {
    depth--;
  }
}

export function readStruct(r: Reader, end: number): Properties {
  const object: Properties = {};
  while (r.nextField(end)) r.entry(object, () => readValue(r, r.end()));
  return object;
}

function readValue(r: Reader, end: number): Json {
  let value: Json = null;
  for (let field; (field = r.nextField(end)); ) {
    if (field === 2) value = r.double();
    else if (field === 3) value = r.string();
    else if (field === 4) value = r.bool();
    else if (field === 5) value = readStruct(r, r.end());
    else if (field === 6) value = readList(r, r.end());
  }
  return value;
}

function readList(r: Reader, end: number): Json[] {
  const list = [];
  while (r.nextField(end)) list.push(readValue(r, r.end()));
  return list;
}
