import { deflateSync } from 'node:zlib';
import { writeAtomically } from '../../system/atomic-write.js';
import { byBytes } from '../../system/byte-order.js';
import { HEADER, HEADER_BYTES, MAGIC, SLOT, SLOT_BYTES, VERSION } from './file-format.js';
import type { PrinterRecord } from './record.js';

/** Each record is compressed on arrival, so a whole corpus fits in memory. Returns the number of printers. */
export async function writeIndex(path: string, records: AsyncIterable<PrinterRecord>): Promise<number> {
  const printers = [];
  for await (const { name, maker, model, nickName, filters, ...details } of records) {
    printers.push({ name, summary: encode({ name, maker, model, nickName, filters }), details: encode(details) });
  }
  printers.sort((a, b) => byBytes(a.name, b.name));

  const head = Buffer.alloc(HEADER_BYTES + printers.length * SLOT_BYTES);
  const parts: Buffer[] = [head];
  let size = head.length;
  for (const part of ['summary', 'details'] as const) {
    printers.forEach(({ [part]: data }, slot) => {
      const at = HEADER_BYTES + slot * SLOT_BYTES + SLOT[part];
      head.writeUInt32LE(size, at);
      head.writeUInt32LE(data.length, at + 4);
      parts.push(data);
      size += data.length;
    });
  }
  head.write(MAGIC);
  head.writeUInt32LE(VERSION, HEADER.version);
  head.writeUInt32LE(printers.length, HEADER.count);
  head.writeUInt32LE(size, HEADER.fileSize);
  await writeAtomically(path, Buffer.concat(parts));
  return printers.length;
}

// zlib's result is a view of a 16 kB buffer. Copying it lets that buffer be freed.
function encode(value: object): Buffer {
  return Buffer.from(deflateSync(JSON.stringify(value)));
}
