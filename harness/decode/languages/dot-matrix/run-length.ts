import type { ByteReader } from '../../byte-reader.js';
import { Undecodable } from '../../model.js';

/** Unpacks runs into `out` until `done`, and returns the length. Code 128 is a repeat for Epson and a no-op for Canon. */
export function unpackRuns(
  input: ByteReader,
  out: Buffer,
  done: (length: number) => boolean,
  on128: 'repeat' | 'skip',
): number {
  let length = 0;
  while (!done(length)) {
    const code = input.byte();
    if (code === 128 && on128 === 'skip') continue;
    const end = length + (code < 128 ? code + 1 : 257 - code);
    if (end > out.length) throw new Undecodable(`a run passes the end of its rows, at byte ${input.position}`);
    if (code < 128) while (length < end) out[length++] = input.byte();
    else out.fill(input.byte(), length, (length = end));
  }
  return length;
}
