import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { requireProgram } from './programs.js';
import { readHead } from './read-head.js';

const MAGIC = Buffer.from('\xfd7zXZ\0', 'latin1');

/** Streams `input` through the xz program. A reader that stops early ends the program. */
export async function* throughXz(input: Readable, flags: string[]): AsyncGenerator<Buffer> {
  const xz = spawn(requireProgram('xz', 'for .xz data'), ['--stdout', ...flags], { env: { LC_ALL: 'C' } });
  const closed = once(xz, 'close');
  const complaint = text(xz.stderr);
  const fed = pipeline(input, xz.stdin).then(
    () => undefined,
    (error: unknown) => error,
  );
  try {
    yield* xz.stdout as AsyncIterable<Buffer>;
    await closed;
    if (xz.exitCode !== 0) throw new Error((await complaint).replace('(stdin): ', '').trim() || 'xz was ended');
    const inputError = await fed;
    if (inputError) throw inputError;
  } finally {
    xz.kill('SIGKILL');
  }
}

export function decompressXz(input: Readable): AsyncGenerator<Buffer> {
  return throughXz(input, ['--decompress', '--memlimit=1GiB']);
}

export async function isXz(path: string): Promise<boolean> {
  return (await readHead(path, MAGIC.length)).equals(MAGIC);
}
