import { EJL, UEL, type ByteReader } from '../byte-reader.js';
import type { JobBuilder, Range } from '../job-builder.js';

// A bare Ctrl-D may be a byte of an image; only after the last comment does it surely end the job.
const LAST_LINES = ['%%EOF', '%%EOF\n', '%%EOF\r', '%%EOF\r\n'];

/** From here up to the closing wrapper or Ctrl-D. */
export function extentOf(input: ByteReader): Range {
  const closed = LAST_LINES.map((line) => input.find(Buffer.from(`${line}\x04`)) + line.length);
  return { start: input.position, end: Math.min(input.find(UEL), input.find(EJL), ...closed) };
}

/** Reads any Ctrl-D that stands here, with the line ends after it. */
export function readControlD(input: ByteReader, job: JobBuilder): void {
  while (input.peekByte() === 4) {
    job.setting('Ctrl-D (end of job)');
    do input.position++;
    while (input.peekByte() === 10 || input.peekByte() === 13);
  }
}
