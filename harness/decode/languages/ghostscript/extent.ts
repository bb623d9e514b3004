import type { Range } from '../../../system/byte-range.js';
import { EJL, UEL, type ByteReader } from '../../byte-reader.js';
import type { JobBuilder } from '../../job-builder.js';
import { escapeBytes } from '../../setting-text.js';

export const CONTROL_D = 'Ctrl-D (end of job)';
const SEARCHED = 1024;

// A bare Ctrl-D may be a byte of an image; only after the last comment does it surely end the job.
const LAST_LINES = ['%%EOF', '%%EOF\n', '%%EOF\r', '%%EOF\r\n'];

/** From here up to the closing wrapper or Ctrl-D. */
export function extentOf(input: ByteReader): Range {
  const closed = LAST_LINES.map((line) => input.find(Buffer.from(`${line}\x04`)) + line.length);
  return { start: input.position, end: Math.min(input.find(UEL), input.find(EJL), ...closed) };
}

/** Reads any Ctrl-D at the current position, with the line ends after it. */
export function readControlD(input: ByteReader, job: JobBuilder): void {
  while (input.peekByte() === 4) {
    let lineEnds = '';
    input.position++;
    while (input.peekByte() === 10 || input.peekByte() === 13) lineEnds += String.fromCharCode(input.byte());
    job.setting(CONTROL_D, escapeBytes(lineEnds));
  }
}

/** A printer that senses the language looks at the first bytes, so anything before the signature is a setting. */
export function recordSignature(head: Buffer, signature: '%!' | '%PDF-', job: JobBuilder): void {
  const text = head.toString('latin1', 0, SEARCHED);
  const at = text.indexOf(signature);
  if (at < 0) return;
  if (at > 0) job.setting(`bytes before ${signature}`, escapeBytes(text.slice(0, at)));
  job.setting(`${signature} (first line)`, escapeBytes(/^[^\r\n]*/.exec(text.slice(at))?.[0] ?? ''));
}
