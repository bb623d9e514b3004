import type { Socket } from 'node:net';
import { failure, type JobResult } from './job.js';
import type { Persona } from './persona.js';
import { Responder } from './responder.js';
import type { SpoolFile } from './spool.js';

interface ReceiveOptions {
  readonly maxBytes: number;
  readonly persona?: Persona;
  readonly onWritten: (chunk: Buffer) => void;
}

/** Copies a connection into a file and closes the file. Never rejects, and leaves the socket for the caller to close. */
export async function receive(socket: Socket, file: SpoolFile, options: ReceiveOptions): Promise<JobResult> {
  const result = await copy(socket, file, options).catch((error: unknown) => failure('dropped', error));
  try {
    await file.close();
    return result;
  } catch (error) {
    return failure('write-failed', error);
  }
}

// Awaiting each write before the next read is the back-pressure.
async function copy(
  socket: Socket,
  file: SpoolFile,
  { maxBytes, persona, onWritten }: ReceiveOptions,
): Promise<JobResult> {
  const { dropAfterBytes = Infinity, bytesPerSecond } = persona ?? {};
  const responder = persona && new Responder(persona, socket);
  let bytesLeft = Math.min(maxBytes, dropAfterBytes);
  for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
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
    if (bytesPerSecond) await pause(socket, kept.length / bytesPerSecond);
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
