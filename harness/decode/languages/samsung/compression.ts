import { Invalid, Undecodable } from '../../model.js';

const DISTANCES = 64;
const MIN_MATCH = 3;
/** Data is padded with NULs to a multiple of this. */
export const ALIGNMENT = 4;

/** QPDL's compression 0x0E and SMART's mode 6: runs and literals with counts of 6 or 14 bits. */
export function unpackRunLength(data: Buffer, size: number): Buffer {
  const out = Buffer.alloc(size);
  let at = 0;
  for (let length = 0; length < size;) {
    const code = data[at++] ?? 0;
    const isLong = code >= 0x80;
    const value = isLong ? ((code & 0x3f) << 8) | (data[at++] ?? 0) : code & 0x3f;
    const isRun = (code & 0x40) !== 0;
    const count = isRun ? (isLong ? 0x4001 : 0x41) - value : value + 1;
    const end = at + (isRun ? 1 : count);
    if (end > data.length || length + count > size) throw wrongSize();
    if (isRun) out.fill(data[at] as number, length, length + count);
    else data.copy(out, length, at, end);
    at = end;
    length += count;
  }
  if (data.length - at > ALIGNMENT || data.subarray(at).some(Boolean)) throw wrongSize();
  return out;
}

/** QPDL's compression 0x0D: runs of black dots, each placed relative to the start of the one before. */
export function unpackBlackRuns(data: Buffer, rowBytes: number, height: number): Buffer {
  const out = Buffer.alloc(rowBytes * height);
  const width = rowBytes * 8;
  for (let at = 0, start = 0, end = 0; at < data.length;) {
    const code = data[at] as number;
    const size = code < 0x80 ? 2 : code < 0xc0 ? 4 : 6;
    if (at + size > data.length) throw wrongSize();
    const last = data.readUInt16BE(at + size - 2);
    if (size > 2 && last >> 14 !== code >> 6) throw new Undecodable('a run of dots has an unknown form');
    if (size === 2) start += (code >> 6) * width + data.readInt8(at + 1);
    else if (size === 4) start += ((last >> 12) & 3) * width + ((data.readUInt16BE(at) << 18) >> 18);
    else start += (data.readInt32BE(at) << 2) >> 2;
    const count = size === 2 ? code & 0x3f : last & (size === 4 ? 0xfff : 0x3fff);
    if (count === 0 && (data.length - at > ALIGNMENT || data.subarray(at).some(Boolean)))
      throw new Undecodable('a run of no dots is not decoded');
    if (count > 0 && start < end) throw new Invalid('a run of dots goes backwards');
    end = start + count;
    if (start < 0 || start >= width * height || (start % width) + count > width) throw wrongSize();
    for (let dot = start; dot < end; dot++) (out[dot >> 3] as number) |= 0x80 >> (dot & 7);
    at += size;
  }
  return out;
}

/** QPDL's compression 0x11: literals, and copies of earlier bytes at one of the distances in a table. */
export function unpackMatches(data: Buffer, size: number, isLittleEndian: boolean): Buffer {
  const { distances, firstLiteral } = matchTable(data, isLittleEndian);
  const out = Buffer.alloc(size);
  let [at, length] = [4 + 2 * DISTANCES, 0];
  const literal = (count: number) => {
    if (at + count > data.length || length + count > size) throw wrongSize();
    for (const end = at + count; at < end;) out[length++] = data[at++] as number;
  };
  literal(firstLiteral);
  while (at < data.length) {
    const code = data[at++] as number;
    if (code < 0x80) {
      literal(code + 1);
      continue;
    }
    const next = data.readUInt8(at++);
    const distance = distances[next & 0x3f] as number;
    const end = length + (code & 0x7f) + ((next & 0xc0) << 1) + MIN_MATCH;
    if (distance === 0 || distance > length) throw new Invalid('a band copies bytes from before its start');
    if (end > size) throw wrongSize();
    for (; length < end; length++) out[length] = out[length - distance] as number;
  }
  if (length < size) throw wrongSize();
  return out;
}

/** What precedes the codes of compression 0x11. */
export function matchTable(data: Buffer, isLittleEndian: boolean): { distances: number[]; firstLiteral: number } {
  const number = (at: number, bytes: number) =>
    isLittleEndian ? data.readUIntLE(at, bytes) : data.readUIntBE(at, bytes);
  const distances = Array.from({ length: DISTANCES }, (_, index) => number(4 + 2 * index, 2));
  return { distances, firstLiteral: number(0, 4) };
}

function wrongSize(): Invalid {
  return new Invalid('the data of a band does not fit its size');
}
