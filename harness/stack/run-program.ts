import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Sandbox } from './sandbox.js';

export interface ProgramCall {
  /** For /bin/sh, which finds the inputs in "$INPUTS" and the words in "$@". */
  script: string;
  words?: string[];
  /** Files of this machine to hand in, by their name inside. */
  inputs?: Record<string, string>;
  timeoutSeconds?: number;
  signal?: AbortSignal;
}

export class ProgramError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

const KEPT_STDERR = 4096;

/** Streams what a script writes in a container of its own. Throws a ProgramError, with its last words, if it fails. */
export async function* programOutput(sandbox: Sandbox, call: ProgramCall): AsyncGenerator<Buffer> {
  const { script, words = [], inputs = {}, timeoutSeconds = 300, signal } = call;
  const workspace = await sandbox.workspace();
  try {
    for (const [name, source] of Object.entries(inputs)) {
      await mkdir(dirname(join(workspace.inputs, name)), { recursive: true });
      await copyFile(source, join(workspace.inputs, name));
    }
    signal?.throwIfAborted();
    const container = workspace.start([
      '/bin/sh',
      '-c',
      `INPUTS=$1; shift\n${script}`,
      'sh',
      workspace.paths.inputs,
      ...words,
    ]);
    let stderr = '';
    let timedOut = false;
    const stop = () => void container.stop();
    const timer = setTimeout(() => {
      timedOut = true;
      stop();
    }, timeoutSeconds * 1000);
    signal?.addEventListener('abort', stop);
    container.process.stdin.end();
    container.process.stderr.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-KEPT_STDERR)));
    try {
      yield* container.process.stdout as AsyncIterable<Buffer>;
      const status = await container.ended;
      signal?.throwIfAborted();
      if (timedOut) throw new ProgramError(`it did not end within ${timeoutSeconds} s`, status);
      if (container.excess) throw new ProgramError(`it ${container.excess}`, status);
      if (status !== 0) throw new ProgramError(stderr.trim() || `it ended with status ${status}`, status);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      await container.stop();
    }
  } finally {
    await workspace.remove();
  }
}

export async function programText(sandbox: Sandbox, call: ProgramCall, maxBytes = 64 * 2 ** 20): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of programOutput(sandbox, call)) {
    size += chunk.length;
    if (size > maxBytes) throw new ProgramError(`it wrote more than ${maxBytes / 2 ** 20} MB`, 1);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
