import type { Range } from '../../../system/byte-range.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Piece } from '../../codecs/jbig-pieces.js';
import { Invalid, Undecodable } from '../../model.js';
import { readPiece } from './pending-job.js';

export interface Item extends Range {
  id: number;
  /** A number if the item is a plain unsigned one; otherwise its type, parameter and bytes. */
  value: number | Buffer;
}

export interface Chunk extends Required<Piece> {
  type: number;
  /** HP's printers expect the length of the items here. */
  reserved: number;
  items: Item[];
}

export const [CHUNK_HEADER, MAX_ITEMS] = [16, 255];
const ITEM_HEADER = 8;
const UNSIGNED = 0x100;

/** Reads a chunk of ZjStream or SLX, which differ in their `signature`. */
export function readChunk(input: ByteReader, signature: number): Chunk {
  const start = input.position;
  const damaged = () => new Invalid('the length of a chunk does not fit its items', start);
  const header = input.bytes(CHUNK_HEADER);
  if (header.readUInt16BE(14) !== signature) throw new Invalid('a chunk has no signature', start);
  const end = start + header.readUInt32BE(0);
  const items: Item[] = [];
  while (items.length < header.readUInt32BE(8)) {
    if (items.length === MAX_ITEMS) throw new Undecodable(`a chunk has more than ${MAX_ITEMS} items`);
    const size = input.peek(4).readUInt32BE(0);
    if (size < ITEM_HEADER || input.position + size > end) throw damaged();
    const item = input.bytes(size);
    const value = size === 12 && item.readUInt16BE(6) === UNSIGNED ? item.readUInt32BE(8) : item.subarray(6);
    items.push({ id: item.readUInt16BE(4), value, start: input.position - size, end: input.position });
  }
  if (end < input.position) throw damaged();
  const piece = readPiece(input, end - input.position);
  return { type: header.readUInt32BE(4), reserved: header.readUInt16BE(12), items, ...piece };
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
