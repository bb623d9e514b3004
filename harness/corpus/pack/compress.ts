import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { throughXz } from '../../system/archives/xz.js';

/** One xz stream, the same on every machine. */
export async function compress(parts: Iterable<Buffer>, preset: number, signal?: AbortSignal): Promise<Buffer> {
  // With one thread xz lays its output out differently than with more, so the count must not follow the cores.
  const flags = [`-${preset}`, '--threads=2', '--no-adjust', '--check=crc64'];
  return buffer(throughXz(Readable.from(parts, { signal }), flags));
}
