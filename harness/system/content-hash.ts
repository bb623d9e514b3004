import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';

// These name things in the cache, where a collision would be a stale result: hence SHA-256 and not the digests' XXH64.
const LENGTH = 32;
const CHUNK_BYTES = 1 << 20;

export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${Buffer.byteLength(part)}:`).update(part);
  return hash.digest('hex').slice(0, LENGTH);
}

export async function hashOfFile(path: string | Buffer): Promise<string> {
  const hash = createHash('sha256');
  const status = statSync(path);
  // A stream allocates two whole chunks for even the smallest file, and the garbage collector then runs all the time.
  if (status.isFile() && status.size <= CHUNK_BYTES) hash.update(readFileSync(path));
  else for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES })) hash.update(chunk as Buffer);
  return hash.digest('hex').slice(0, LENGTH);
}
