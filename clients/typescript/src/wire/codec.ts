import { PbfReader, PbfWriter } from 'pbf';
import { BadField, mustBe } from './checks.js';
import type { Id } from './values.js';

export interface Rpc<Request, Reply> {
  path: string;
  write(request: Request, writer: Writer): void;
  read(reader: Reader, end: number): Reply;
}

const HALF = 2 ** 32;
const KEEPS_BOM = new TextDecoder('utf-8', { ignoreBOM: true });
/** Turns two halves into a bigint and back, which bigint arithmetic does far more slowly. */
const halves = new DataView(new ArrayBuffer(8));

/** Assignment would take "__proto__" for the prototype. */
function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  if (key === '__proto__') Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  else object[key] = value;
}

/** Reads protobuf's scalars, with ids that keep all 64 bits. */
export class Reader extends PbfReader {
  /** Reads a length, and gives the position after that many bytes. */
  end() { return this.readVarint() + this.pos; }
  double() { return this.readDouble(); }
  uint32() { return this.readVarint(); }
  bits() { return this.readVarint(); }
  count() { return this.readVarint(); }
  sint32() { return this.readSVarint(); }
  bool() { return this.readBoolean(); }
  bytes() { return new Uint8Array(this.readBytes()); }
  choice<T>(names: readonly T[]): T { return names[this.readVarint()] ?? names[0]; }

  string(): string {
    const start = this.pos;
    this.readVarint();
    const first = this.buf[this.pos];
    this.pos = start;
    // A key from the first line of a file may begin with a byte order mark, which pbf drops.
    return first === 0xef ? KEEPS_BOM.decode(this.readBytes()) : this.readString();
  }

  id(): Id {
    const start = this.pos;
    const near = this.readVarint();
    if (near <= Number.MAX_SAFE_INTEGER) return near;
    const { buf } = this;
    let low = buf[start + 4] << 28;
    let high = (buf[start + 4] & 0x7f) >> 4;
    for (let i = 0; i < 4; i++) low |= (buf[start + i] & 0x7f) << (7 * i);
    for (let at = start + 5, shift = 3; at < this.pos; at++, shift += 7) high |= (buf[at] & 0x7f) << shift;
    halves.setInt32(0, high);
    halves.setInt32(4, low);
    return halves.getBigUint64(0);
  }

  /** Reads one entry of a map. */
  entry<T>(map: Record<string, T>, read: () => T, value?: T): void {
    let key = '';
    for (let end = this.end(), field; (field = this.nextField(end)); ) {
      if (field === 1) key = this.string();
      else if (field === 2) value = read();
    }
    setOwn(map, key, value as T);
  }
}

/** Writes protobuf's scalars, and refuses what would arrive as another value. */
export class Writer extends PbfWriter {
  message<T>(write: (value: T, writer: Writer) => void, value: T): void {
    const start = this.begin();
    write(value, this);
    this.close(start);
  }

  /** Leaves one byte for the length of what follows. */
  begin(): number {
    return ++this.pos;
  }

  close(start: number): void {
    const length = this.pos - start;
    let extra = 0;
    while (length >>> (7 * extra) > 0x7f) extra++;
    if (extra) {
      this.realloc(extra);
      this.buf.copyWithin(start + extra, start, this.pos);
    }
    this.pos = start - 1;
    this.writeVarint(length);
    this.pos += length;
  }

  double(value: unknown): void {
    if (typeof value !== 'number') throw mustBe('a number', value);
    if (this.pos + 8 > this.length) this.realloc(8);
    this.dataView.setFloat64(this.pos, value, true);
    this.pos += 8;
  }

  uint32(value: unknown) { this.writeVarint(whole(value, 0, HALF - 1)); }
  /** JavaScript's bit operators give negative numbers. */
  bits(value: unknown) { this.writeVarint(whole(value, -HALF / 2, HALF - 1) >>> 0); }
  sint32(value: unknown) { this.writeSVarint(whole(value, -HALF / 2, HALF / 2 - 1)); }
  count(value: unknown) { this.writeVarint(whole(value, 0, Number.MAX_SAFE_INTEGER)); }
  fixed64(value: unknown) { this.writeFixed64(whole(value, 0, Number.MAX_SAFE_INTEGER)); }

  bool(value: unknown): void {
    if (typeof value !== 'boolean') throw mustBe('true or false', value);
    this.writeBoolean(value);
  }

  string(value: unknown): void {
    if (typeof value !== 'string') throw mustBe('a string', value);
    // UTF-8 has no bytes for it, so the text would come back as another.
    if (/\p{Surrogate}/u.test(value)) throw new BadField('has half of a surrogate pair');
    this.writeString(value);
  }

  bytes(value: unknown): void {
    if (!(value instanceof Uint8Array)) throw mustBe('a Uint8Array', value);
    this.writeBytes(value);
  }

  choice(names: readonly unknown[], value: unknown): void {
    if (!names.includes(value)) throw mustBe(`one of ${names.slice(1).join(', ')}`, value);
    this.writeVarint(names.indexOf(value));
  }

  id(value: unknown): void {
    if (Number.isSafeInteger(value) && (value as number) >= 0) return this.writeVarint(value as number);
    if (typeof value !== 'bigint' || value !== BigInt.asUintN(64, value)) throw mustBe('a whole number from 0 to 2^53 - 1, or a bigint below 2^64', value);
    halves.setBigUint64(0, value);
    let [high, low] = [halves.getUint32(0), halves.getUint32(4)];
    this.realloc(10);
    for (; high || low > 0x7f; high >>>= 7) {
      this.buf[this.pos++] = low | 0x80;
      low = ((low >>> 7) | (high << 25)) >>> 0;
    }
    this.buf[this.pos++] = low;
  }
}

function whole(value: unknown, least: number, most: number): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < least || value > most) throw mustBe(`a whole number from ${least} to ${most}`, value);
  return value;
}

const SLAB_BYTES = 1 << 16;
let slab = new Writer(new Uint8Array(SLAB_BYTES));

/** Encodes now, so that callers may reuse their objects. Small messages share a buffer, as making one costs more than filling it. */
export function encode<T>({ write }: { write(value: T, writer: Writer): void }, value: T): Uint8Array {
  const start = slab.pos;
  try {
    write(value, slab);
    return slab.buf.subarray(start, slab.pos);
  } finally {
    if (slab.pos > SLAB_BYTES - 1024) slab = new Writer(new Uint8Array(SLAB_BYTES));
  }
}

export function decode<T>({ read }: Rpc<never, T>, bytes: Uint8Array): T {
  return read(new Reader(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)), bytes.length);
}

/** Encoded messages of one type, put end to end, are one message with all their items. */
export function concat(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const all = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}
