import type { ByteReader } from '../../byte-reader.js';
import { Undecodable } from '../../model.js';

export interface Packet {
  /** The offset of `options` in the file. */
  start: number;
  /** 0 for a command; the others belong to the link. */
  type: number;
  command: number;
  /** Counts the commands. */
  reference: number;
  options: Buffer;
  data: Buffer;
}

const FRAME = 0x24;
const HEADER_BYTES = 10;

/** A header and options between two `$`, and then the data. */
export function readPacket(input: ByteReader): Packet {
  const at = input.position;
  const header = input.bytes(HEADER_BYTES);
  const length = header.readUInt16BE(1);
  if (header[0] !== FRAME || header[3] !== 0 || length <= HEADER_BYTES)
    throw new Undecodable(`there is no packet at byte ${at}`);
  const options = input.bytes(length - HEADER_BYTES - 1);
  if (input.byte() !== FRAME) throw new Undecodable(`the packet at byte ${at} is not closed`);
  return {
    start: at + HEADER_BYTES,
    type: header.readUInt8(4),
    command: header.readUInt8(5),
    reference: header.readUInt16BE(6),
    options,
    data: input.bytes(header.readUInt16BE(8)),
  };
}
