import type { Point } from '../../../picture/picture.js';
import type { ByteReader } from '../../byte-reader.js';
import { Undecodable } from '../../model.js';
import { ATTRIBUTES, OPERATORS } from './names.js';

const WHITE_SPACE = new Set([0, 9, 10, 11, 12, 13, 32]);
/** The low bits of a tag: ubyte, uint16, uint32, sint16, sint32, real32. */
const SIZES = [1, 2, 4, 2, 4, 4];
/** The high bits of a tag: one number, a pair or a box. */
const COUNTS: Record<number, number> = { 0xc0: 1, 0xd0: 2, 0xe0: 4 };

/** An operator with the attributes before it and the data after it. */
export class Operation {
  name = '';
  data: Buffer = Buffer.alloc(0);
  readonly attributes = new Map<string, number[]>();
  /** The tag of each attribute's data type. */
  readonly types = new Map<string, number>();

  list(name: string): number[] {
    const values = this.attributes.get(name);
    if (!values) throw new Undecodable(`${this.name} lacks ${name}`);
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
  const type = operation.number('PointType');
  const size = type < 2 ? 1 : 2;
  const { data } = operation;
  const read = (at: number) => (type % 2 ? data.readIntLE(at * size, size) : data.readUIntLE(at * size, size));
  for (let at = 0; at < operation.number('NumberOfPoints'); at += names.length)
    yield names.map((_, index) => [read((at + index) * 2), read((at + index) * 2 + 1)]);
}

/** Reads the next operation of a little-endian stream. Returns undefined at its end. */
export function readOperation(input: ByteReader): Operation | undefined {
  const operation = new Operation();
  let values: number[] | undefined;
  let type = 0;
  for (;;) {
    if (!values && operation.attributes.size === 0 && (input.atEnd || input.atWrapper())) return undefined;
    const tag = input.byte();
    if (WHITE_SPACE.has(tag)) continue;
    if (tag === 0xf8 && values) {
      const id = input.byte();
      const attribute = ATTRIBUTES[id] ?? `attribute ${id}`;
      operation.attributes.set(attribute, values);
      operation.types.set(attribute, type);
      values = undefined;
    } else if (tag >= 0xc0 && !values) [type, values] = [tag, readValues(input, tag)];
    else {
      const name = OPERATORS[tag];
      if (!name || values) throw unknown(input, tag);
      operation.name = name;
      const next = input.peekByte();
      if (name === 'VendorUnique') operation.data = input.bytes(operation.number('VUDataLength', 0));
      else if (next === 0xfa || next === 0xfb) {
        input.position++;
        operation.data = input.bytes(readNumber(input, next === 0xfa ? 2 : 0));
      }
      return operation;
    }
  }
}

function readValues(input: ByteReader, tag: number): number[] {
  const count = (tag & 0xf8) === 0xc8 ? readNumber(input, input.byte() & 1) : COUNTS[tag & 0xf8];
  if (count === undefined || !SIZES[tag & 7]) throw unknown(input, tag);
  return Array.from({ length: count }, () => readNumber(input, tag & 7));
}

function readNumber(input: ByteReader, type: number): number {
  if (type === 0) return input.byte();
  const bytes = input.bytes(SIZES[type] as number);
  if (type < 5) return type < 3 ? bytes.readUIntLE(0, bytes.length) : bytes.readIntLE(0, bytes.length);
  const real = bytes.readFloatLE();
  if (!Number.isFinite(real)) throw new Undecodable(`there is no number before byte ${input.position}`);
  return real;
}

function unknown(input: ByteReader, tag: number): Undecodable {
  return new Undecodable(`the tag 0x${tag.toString(16)} before byte ${input.position} is not decoded`);
}
