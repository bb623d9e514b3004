import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { requireProgram } from '../programs.js';
import { readHead } from '../read-head.js';
import { fileKind, KIND_BYTES } from './file-kind.js';

/** Streams `input` through a compression program. A reader that stops early ends the program. */
export async function* throughProgram(name: string, flags: string[], input: Readable): AsyncGenerator<Buffer> {
  const child = spawn(requireProgram(name, `for ${name} data`), ['--stdout', ...flags], { env: { LC_ALL: 'C' } });
  const closed = once(child, 'close');
  const stderr = text(child.stderr);
  const fed = pipeline(input, child.stdin).then(
    () => undefined,
    (error: unknown) => error,
  );
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    await closed;
    if (child.exitCode !== 0) {
      const [reason] = (await stderr)
        .replace(/\(stdin\): |\/\*stdin\*\\ ?: /, '')
        .trim()
        .split(/;?\n/);
      throw new Error(reason || `${name} was ended`);
    }
    const inputError = await fed;
    if (inputError) throw inputError;
  } finally {
    child.kill('SIGKILL');
  }
}

/** Decompresses xz, and the older lzma format. */
export function decompressXz(input: Readable): AsyncGenerator<Buffer> {
  return throughProgram('xz', ['--decompress', '--memlimit=1GiB'], input);
}

export async function isXz(path: string): Promise<boolean> {
  return fileKind(await readHead(path, KIND_BYTES)) === 'xz';
}
