import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { throughProgram } from '../../system/archives/through-program.js';

/** One xz stream, the same on every machine. */
export async function compress(parts: Iterable<Buffer>, preset: number, signal?: AbortSignal): Promise<Buffer> {
  // With one thread xz lays its output out differently than with more, so the count must not follow the cores.
  const flags = [`-${preset}`, '--threads=2', '--no-adjust', '--check=crc64'];
  return buffer(throughProgram('xz', flags, Readable.from(parts, { signal })));
}
