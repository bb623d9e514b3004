import type { Range } from '../../../system/byte-range.js';
import type { ByteReader } from '../../byte-reader.js';
import { Undecodable } from '../../model.js';

export interface Item extends Range {
  id: number;
  /** A number if the item is a plain unsigned one; otherwise its type, parameter and bytes. */
  value: number | Buffer;
}

export interface Chunk {
  type: number;
  /** HP's printers expect the length of the items here. */
  reserved: number;
  items: Item[];
  data: Buffer;
}

const [CHUNK_HEADER, ITEM_HEADER] = [16, 8];
const UNSIGNED = 0x100;

/** Reads a chunk of ZjStream or SLX, which differ in their `signature`. */
export function readChunk(input: ByteReader, signature: number): Chunk {
  const start = input.position;
  const damaged = () => new Undecodable(`the chunk at byte ${start} is damaged`);
  const header = input.bytes(CHUNK_HEADER);
  if (header.readUInt16BE(14) !== signature) throw damaged();
  const end = start + header.readUInt32BE(0);
  const items: Item[] = [];
  if (header.readUInt32BE(8) > 0xff) throw damaged();
  while (items.length < header.readUInt32BE(8)) {
    const size = input.peek(4).readUInt32BE(0);
    if (size < ITEM_HEADER || input.position + size > end) throw damaged();
    const item = input.bytes(size);
    const value = size === 12 && item.readUInt16BE(6) === UNSIGNED ? item.readUInt32BE(8) : item.subarray(6);
    items.push({ id: item.readUInt16BE(4), value, start: input.position - size, end: input.position });
  }
  if (end < input.position) throw damaged();
  const data = input.bytes(end - input.position);
  return { type: header.readUInt32BE(4), reserved: header.readUInt16BE(12), items, data };
}

/** The numbers among `items`, by their names. */
export function numbersOf(items: Item[], names: Record<number, string>): Record<string, number | undefined> {
  return Object.fromEntries(
    items.flatMap(({ id, value }) => (typeof value === 'number' && names[id] ? [[names[id], value]] : [])),
  );
}

export function itemName(id: number, names: Record<number, string>): string {
  return `item 0x${id.toString(16)}${names[id] ? ` (${names[id]})` : ''}`;
}
