import type { ByteReader } from '../../byte-reader.js';
import { Invalid, Undecodable } from '../../model.js';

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
export const HEADER_BYTES = 10;

/** A header and options between two `$`, and then the data. */
export function readPacket(input: ByteReader): Packet {
  const at = input.position;
  const header = input.bytes(HEADER_BYTES);
  const length = header.readUInt16BE(1);
  if (header[0] !== FRAME || length <= HEADER_BYTES) throw new Invalid('a packet has no header', at);
  if (header[3] !== 0) throw new Undecodable(`the packet at byte ${at} has a form that is not decoded`);
  const options = input.bytes(length - HEADER_BYTES - 1);
  if (input.byte() !== FRAME) throw new Invalid('a packet is not closed', at);
  return {
    start: at + HEADER_BYTES,
    type: header.readUInt8(4),
    command: header.readUInt8(5),
    reference: header.readUInt16BE(6),
    options,
    data: input.bytes(header.readUInt16BE(8)),
  };
}
