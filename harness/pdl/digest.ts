import { createReadStream } from 'node:fs';
import xxhash from 'xxhash-wasm';
import { chromeosDigest } from './chromeos-digest.js';
import { applyMasks } from './masks.js';

/** The version of the pinning and the masks together. Whatever moves a digest raises it. */
export const SCHEME = 1;

export type DigestScheme = 'xxh64' | 'chromeos';

export interface Digest {
  digest: string;
  /** Of the data as it came. */
  size: number;
}

let hasher: ReturnType<typeof xxhash> | undefined;

/** XXH64, seed 0, of the data with its masked values blanked. */
export async function digestStream(chunks: AsyncIterable<Buffer>): Promise<Digest> {
  const hash = (await (hasher ??= xxhash())).create64();
  let size = 0;
  for await (const chunk of applyMasks(chunks)) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { digest: hash.digest().toString(16).padStart(16, '0'), size };
}

export function digestFile(path: string, scheme: DigestScheme = 'xxh64'): Promise<Digest> {
  return scheme === 'chromeos'
    ? chromeosDigest(path)
    : digestStream(createReadStream(path, { highWaterMark: 1 << 18 }));
}

export function schemeOfDigest(digest: string): DigestScheme {
  return digest.length === 32 ? 'chromeos' : 'xxh64';
}
