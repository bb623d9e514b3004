import xxhash from 'xxhash-wasm';
import { readChunks } from '../system/read-chunks.js';
import { chromeosDigest } from './chromeos-digest.js';
import { applyMasks, MASKS, type Mask } from './masks.js';

/** The version of the pinning and the masks together. Increase it with any change that alters a digest. */
export const SCHEME = 3;
/** The first scheme with today's masks, and the first that pins the order of MIME rules. */
export const SINCE_SCHEME = { masks: Math.max(...MASKS.map(({ since = 1 }) => since)), mimeOrder: 3 };

export type DigestScheme = 'xxh64' | 'chromeos';

export interface Digest {
  digest: string;
  /** Before masking. */
  size: number;
  /** The digests under earlier schemes, where they differ. Those masked less, so a match with one is as strict. */
  formerDigests?: string[];
}

let hasher: ReturnType<typeof xxhash> | undefined;

/** XXH64, seed 0, of the data with its masked values blanked. */
export async function digestStream(
  chunks: AsyncIterable<Buffer>,
  masks = MASKS,
  onMatch?: (mask: Mask) => void,
): Promise<Digest> {
  const hash = (await (hasher ??= xxhash())).create64();
  let size = 0;
  async function* counted() {
    for await (const chunk of chunks) {
      size += chunk.length;
      yield chunk;
    }
  }
  for await (const chunk of applyMasks(counted(), masks, onMatch)) hash.update(chunk);
  return { digest: hash.digest().toString(16).padStart(16, '0'), size };
}

export async function digestFile(path: string, scheme: DigestScheme = 'xxh64'): Promise<Digest> {
  if (scheme === 'chromeos') return chromeosDigest(path);
  const newSince = new Set<number>();
  const current = await digestStream(readChunks(path), MASKS, ({ since }) => since && newSince.add(since));
  const formerDigests: string[] = [];
  for (const version of newSince) {
    const masks = MASKS.filter(({ since = 1 }) => since < version);
    formerDigests.push((await digestStream(readChunks(path), masks)).digest);
  }
  return formerDigests.length > 0 ? { ...current, formerDigests } : current;
}

export function schemeOfDigest(digest: string): DigestScheme {
  return digest.length === 32 ? 'chromeos' : 'xxh64';
}
