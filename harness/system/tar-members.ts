import { createReadStream } from 'node:fs';
import type { ReadEntry } from 'tar';
import { decompressXz, isXz } from './xz.js';

export const TAR_NAME = /\.(tar(\.\w+)?|t[gx]z)$/i;

export interface TarMember {
  path: string;
  type: ReadEntry['type'];
  linkPath?: string;
  data: Buffer;
}

export interface TarLimits {
  memberBytes: number;
  totalBytes: number;
}

/** The members that `wanted` picks, in memory and one at a time. Nothing is written, so no name can escape a folder. */
export async function* tarMembers(
  chunks: AsyncIterable<Buffer>,
  wanted: (path: string) => boolean,
  limits: TarLimits,
): AsyncGenerator<TarMember> {
  const { Parser } = await import('tar');
  const ready: TarMember[] = [];
  let failure: Error | undefined;
  let total = 0;
  const parser = new Parser({ strict: true });
  parser.on('error', (error: Error) => (failure ??= error));
  parser.on('entry', (entry: ReadEntry) => {
    const keep = entry.type !== 'Directory' && wanted(entry.path);
    total += entry.size + 512;
    if (total > limits.totalBytes) failure ??= new Error(`it expands to more than ${limits.totalBytes / 2 ** 20} MB`);
    if (keep && entry.size > limits.memberBytes) {
      failure ??= new Error(`${entry.path} has more than ${limits.memberBytes / 2 ** 20} MB`);
    }
    if (!keep || failure) return void entry.resume();
    const parts: Buffer[] = [];
    entry.on('end', () => {
      ready.push({ path: entry.path, type: entry.type, linkPath: entry.linkpath, data: Buffer.concat(parts) });
    });
    entry.on('data', (part: Buffer) => parts.push(part));
  });
  for await (const chunk of chunks) {
    parser.write(chunk);
    if (failure) throw failure;
    yield* ready.splice(0);
  }
  parser.end();
  if (failure) throw failure;
  yield* ready.splice(0);
}

/** The bytes of a tar file, for `tarMembers`, which undoes gzip by itself. */
export async function tarFileChunks(path: string): Promise<AsyncIterable<Buffer>> {
  return (await isXz(path)) ? decompressXz(createReadStream(path)) : createReadStream(path);
}
