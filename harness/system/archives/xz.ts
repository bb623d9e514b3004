import type { Readable } from 'node:stream';
import { readHead } from '../read-head.js';
import { fileKind, KIND_BYTES } from './file-kind.js';
import { throughProgram } from './through-program.js';

export function throughXz(input: Readable, flags: string[]): AsyncGenerator<Buffer> {
  return throughProgram('xz', flags, input);
}

/** Decompresses xz, and the older lzma format. */
export function decompressXz(input: Readable): AsyncGenerator<Buffer> {
  return throughXz(input, ['--decompress', '--memlimit=1GiB']);
}

export async function isXz(path: string): Promise<boolean> {
  return fileKind(await readHead(path, KIND_BYTES)) === 'xz';
}
