import { open } from 'node:fs/promises';

/** The first bytes of a file, or those from `offset`; fewer if it is shorter. */
export async function readHead(path: string | Buffer, length: number, offset = 0): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
