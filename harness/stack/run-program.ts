import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { readAtMost } from '../system/read-at-most.js';
import type { WorkspaceSource } from './workspace.js';

export interface ProgramCall {
  /** For /bin/sh, which finds the inputs in "$INPUTS" and the words in "$@". */
  script: string;
  words?: string[];
  /** Host files to copy in, by their name in the inputs. */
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

/** Runs a script in a new container and streams its output. If it fails, throws a ProgramError with its stderr. */
export async function* programOutput(sandbox: WorkspaceSource, call: ProgramCall): AsyncGenerator<Buffer> {
  const { script, words = [], inputs = {}, timeoutSeconds = 300, signal } = call;
  const workspace = await sandbox.workspace();
  try {
    for (const [name, source] of Object.entries(inputs)) {
      await mkdir(dirname(join(workspace.inputs, name)), { recursive: true });
      await copyFile(source, join(workspace.inputs, name));
    }
    signal?.throwIfAborted();
    const shell = ['/bin/sh', '-c', `INPUTS=$1; shift\n${script}`, 'sh'];
    const container = workspace.start([...shell, workspace.paths.inputs, ...words]);
    let stderr = '';
    const stop = () => void container.stop();
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    const cancel = AbortSignal.any(signal ? [signal, timeout] : [timeout]);
    cancel.addEventListener('abort', stop);
    container.process.stdin.end();
    container.process.stderr.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-KEPT_STDERR)));
    try {
      yield* container.process.stdout as AsyncIterable<Buffer>;
      const status = await container.ended;
      signal?.throwIfAborted();
      if (timeout.aborted) throw new ProgramError(`it did not end within ${timeoutSeconds} s`, status);
      if (container.excess) throw new ProgramError(`it ${container.excess}`, status);
      if (status !== 0) throw new ProgramError(stderr.trim() || `it ended with status ${status}`, status);
    } finally {
      cancel.removeEventListener('abort', stop);
      await container.stop();
    }
  } finally {
    await workspace.remove();
  }
}

export async function programText(
  sandbox: WorkspaceSource,
  call: ProgramCall,
  maxBytes = 64 * 2 ** 20,
): Promise<string> {
  const output = await readAtMost(programOutput(sandbox, call), maxBytes);
  if (!output) throw new ProgramError(`it wrote more than ${maxBytes / 2 ** 20} MB`, 1);
  return output.toString();
}
