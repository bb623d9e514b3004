import type { Socket } from 'node:net';
import { failure, type JobResult } from './job.js';
import type { Persona } from './persona.js';
import { Responder } from './responder.js';
import type { SpoolFile } from './spool.js';

export interface ReceiveOptions {
  readonly maxBytes: number;
  /** The persona, and the connection on which it answers. */
  readonly behaviour?: { persona: Persona; socket: Socket };
  readonly onWritten: (chunk: Buffer) => void;
}

/** Copies a job into a file and closes the file. Never rejects. */
export async function receive(
  chunks: AsyncIterable<Buffer>,
  file: SpoolFile,
  options: ReceiveOptions,
): Promise<JobResult> {
  const result = await copy(chunks, file, options).catch((error: unknown) => failure('dropped', error));
  try {
    await file.close();
    return result;
  } catch (error) {
    return failure('write-failed', error);
  }
}

// Awaiting each write before the next read is the back-pressure.
async function copy(
  chunks: AsyncIterable<Buffer>,
  file: SpoolFile,
  { maxBytes, behaviour, onWritten }: ReceiveOptions,
): Promise<JobResult> {
  const { dropAfterBytes = Infinity, bytesPerSecond } = behaviour?.persona ?? {};
  const responder = behaviour && new Responder(behaviour.persona, behaviour.socket);
  let bytesLeft = Math.min(maxBytes, dropAfterBytes);
  for await (const chunk of chunks) {
    const kept = chunk.length > bytesLeft ? chunk.subarray(0, bytesLeft) : chunk;
    try {
      await file.write(kept);
    } catch (error) {
      return failure('write-failed', error);
    }
    if (kept.length > 0) onWritten(kept);
    bytesLeft -= chunk.length;
    if (bytesLeft < 0 && dropAfterBytes <= maxBytes)
      return { outcome: 'hung-up', error: `The printer dropped the connection after ${dropAfterBytes} bytes` };
    if (bytesLeft < 0) return { outcome: 'too-large', error: `The job is larger than the limit of ${maxBytes} bytes` };
    if (behaviour && bytesPerSecond) await pause(behaviour.socket, kept.length / bytesPerSecond);
    responder?.read(kept);
  }
  return { outcome: 'complete' };
}

// Resolves early if the socket closes, so that a slow printer does not delay close().
function pause(socket: Socket, seconds: number): Promise<void> {
  return new Promise((resolve) => {
    const resume = () => {
      clearTimeout(timer);
      socket.off('close', resume);
      resolve();
    };
    const timer = setTimeout(resume, socket.destroyed ? 0 : seconds * 1000);
    socket.on('close', resume);
  });
}
