import { open } from 'node:fs/promises';

const CHUNK_BYTES = 1 << 20;

/**
 * Reads a file through one buffer, so a chunk is valid only until the next is asked for. A stream allocates each chunk,
 * and the garbage collector then costs more than hashing does.
 */
export async function* readChunks(path: string | Buffer): AsyncGenerator<Buffer> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const buffer = Buffer.allocUnsafe(Math.min(size || CHUNK_BYTES, CHUNK_BYTES));
    for (let length; (length = (await file.read(buffer, 0, buffer.length)).bytesRead) > 0;)
      yield buffer.subarray(0, length);
  } finally {
    await file.close();
  }
}
