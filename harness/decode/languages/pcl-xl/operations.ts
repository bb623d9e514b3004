import type { Point } from '../../../picture/picture.js';
import type { ByteReader } from '../../byte-reader.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable } from '../../model.js';
import { ATTRIBUTES, UBYTE, UINT16 } from './attributes.js';
import { EQUIVALENCES, OPERATORS, type Operator } from './operators.js';

const WHITE_SPACE = new Set([0, 9, 10, 11, 12, 13, 32]);
/** The low bits of a tag: ubyte, uint16, uint32, sint16, sint32, real32. */
const SIZES = [1, 2, 4, 2, 4, 4];
/** The high bits of a tag: one number, a pair or a box. */
const COUNTS: Record<number, number> = { 0xc0: 1, 0xd0: 2, 0xe0: 4 };
const [ATTRIBUTE, LONG_ATTRIBUTE, DATA, SHORT_DATA] = [0xf8, 0xf9, 0xfa, 0xfb];

/** An operator with the attributes before it and the data after it. */
export class Operation {
  readonly name: string;
  data: Buffer = Buffer.alloc(0);
  hasDataBlock = false;

  /** `types` holds the tag of each attribute's data type. */
  constructor(
    readonly operator: Operator,
    readonly attributes: Map<string, number[]>,
    readonly types: Map<string, number>,
  ) {
    this.name = operator[0];
  }

  list(name: string): number[] {
    const values = this.attributes.get(name);
    if (!values) throw new Invalid(`${this.name} lacks ${name}`);
    return values;
  }

  number(name: string, otherwise?: number): number {
    return this.attributes.get(name)?.[0] ?? otherwise ?? this.list(name)[0] ?? 0;
  }

  point(name: string): Point {
    const [x = 0, y = 0] = this.list(name);
    return [x, y];
  }

  text(name: string): string {
    return Buffer.from(this.list(name)).toString('latin1');
  }
}

/** The points of a line or curve operation, from its data or else from the attributes named, a segment at a time. */
export function* segmentsOf(operation: Operation, names: string[]): Generator<Point[], void, void> {
  if (!operation.attributes.has('NumberOfPoints')) return yield names.map((name) => operation.point(name));
  const [type, count] = [operation.number('PointType'), operation.number('NumberOfPoints')];
  if (count % names.length !== 0) throw new Invalid(`curves cannot have ${count} points`);
  const size = type < 2 ? 1 : 2;
  const { data } = operation;
  const read = (at: number) => (type % 2 ? data.readIntLE(at * size, size) : data.readUIntLE(at * size, size));
  for (let at = 0; at < count; at += names.length)
    yield names.map((_, index) => [read((at + index) * 2), read((at + index) * 2 + 1)]);
}

export function skipWhiteSpace(input: ByteReader, job: JobBuilder): void {
  const start = input.position;
  while (WHITE_SPACE.has(input.peekByte() ?? -1)) input.position++;
  job.account(EQUIVALENCES.whiteSpace, start);
}

/** Reads an operation of a little-endian stream, and the white space after it. */
export function readOperation(input: ByteReader, job: JobBuilder): Operation {
  const [attributes, types] = [new Map<string, number[]>(), new Map<string, number>()];
  const nextTag = () => (skipWhiteSpace(input, job), input.byte());
  let tag = nextTag();
  for (; tag >= UBYTE; tag = nextTag()) {
    const [values, next] = [readValues(input, tag), nextTag()];
    if (next === LONG_ATTRIBUTE) throw new Undecodable('attribute numbers of two bytes are not decoded');
    if (next !== ATTRIBUTE) throw new Invalid('a value has no attribute', input.position - 1);
    const id = input.byte();
    const attribute = ATTRIBUTES[id]?.[0] ?? `attribute ${id}`;
    // This is legal, and the last value counts.
    if (attributes.has(attribute)) job.uses('PCL XL repeated attribute', attribute);
    attributes.set(attribute, values);
    types.set(attribute, tag);
  }
  const operator = OPERATORS[tag];
  if (!operator) throw unknown(input, tag);
  const operation = new Operation(operator, attributes, types);
  if (operation.name === 'VendorUnique') operation.data = input.bytes(operation.number('VUDataLength', 0));
  skipWhiteSpace(input, job);
  const next = input.peekByte();
  if ((next === DATA || next === SHORT_DATA) && operation.name !== 'VendorUnique') {
    input.position++;
    operation.data = input.bytes(readNumber(input, next === DATA ? 2 : 0));
    operation.hasDataBlock = true;
    skipWhiteSpace(input, job);
  }
  return operation;
}

function readValues(input: ByteReader, tag: number): number[] {
  const [isArray, count] = [(tag & 0xf8) === 0xc8, COUNTS[tag & 0xf8]];
  if (!(isArray || count) || !SIZES[tag & 7]) throw unknown(input, tag);
  return Array.from({ length: count ?? readArrayLength(input) }, () => readNumber(input, tag & 7));
}

function readArrayLength(input: ByteReader): number {
  const tag = input.byte();
  if (tag !== UBYTE && tag !== UINT16) throw unknown(input, tag);
  return readNumber(input, tag & 7);
}

function readNumber(input: ByteReader, type: number): number {
  if (type === 0) return input.byte();
  const bytes = input.bytes(SIZES[type] as number);
  if (type < 5) return type < 3 ? bytes.readUIntLE(0, bytes.length) : bytes.readIntLE(0, bytes.length);
  const real = bytes.readFloatLE();
  if (!Number.isFinite(real)) throw new Invalid('a real number is not finite', input.position - 4);
  return real;
}

function unknown(input: ByteReader, tag: number): Undecodable {
  const [text, offset] = [`the tag 0x${tag.toString(16)}`, input.position - 1];
  // Makers have operators of their own in this range.
  if (tag > 0x40 && tag < UBYTE && !OPERATORS[tag]) return new Undecodable(`${text} at byte ${offset} is not decoded`);
  return new Invalid(`${text} is out of place`, offset);
}
