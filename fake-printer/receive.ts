import type { Socket } from 'node:net';
import { failure, type Ending } from './job.js';
import type { SpoolFile } from './spool.js';

interface Reception {
  readonly maxBytes: number;
  readonly onWritten: (chunk: Buffer) => void;
}

/** Copies a connection into a file and closes the file. Never rejects, and leaves the socket for the caller to close. */
export async function receive(socket: Socket, file: SpoolFile, reception: Reception): Promise<Ending> {
  const ending = await copy(socket, file, reception).catch((error: unknown) => failure('dropped', error));
  try {
    await file.close();
    return ending;
  } catch (error) {
    return failure('write-failed', error);
  }
}

// Awaiting each write before the next read is the back-pressure.
async function copy(socket: Socket, file: SpoolFile, { maxBytes, onWritten }: Reception): Promise<Ending> {
  let room = maxBytes;
  for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    const kept = chunk.length > room ? chunk.subarray(0, room) : chunk;
    try {
      await file.write(kept);
    } catch (error) {
      return failure('write-failed', error);
    }
    if (kept.length > 0) onWritten(kept);
    room -= chunk.length;
    if (room < 0) return { outcome: 'too-large', error: `The job is larger than the limit of ${maxBytes} bytes` };
  }
  return { outcome: 'complete' };
}
