import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { readChunks } from './read-chunks.js';

// Content hashes name things in the cache, where a collision would be a stale result: hence SHA-256 and not XXH64.
const LENGTH = 32;
const MAX_SYNC_BYTES = 1 << 20;

export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${Buffer.byteLength(part)}:`).update(part);
  return hash.digest('hex').slice(0, LENGTH);
}

export async function hashOfFile(path: string | Buffer): Promise<string> {
  const hash = createHash('sha256');
  const status = statSync(path);
  if (status.isFile() && status.size <= MAX_SYNC_BYTES) hash.update(readFileSync(path));
  else for await (const chunk of readChunks(path)) hash.update(chunk);
  return hash.digest('hex').slice(0, LENGTH);
}
