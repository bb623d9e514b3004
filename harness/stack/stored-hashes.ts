import { readFileSync, type Stats } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { writeAtomically } from '../system/atomic-write.js';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';

const MAX_SYNC_READ_BYTES = 1 << 20;
/** Where file times have one-second resolution, a younger file could change again and keep its times. */
const MIN_AGE_MS = 2000;
const ROW = /^(\S+) ([0-9a-f]{32})$/gm;

/**
 * Hashes of the files of a root folder, remembered in the cache folder so that each is read once. One is reused only
 * while the file's inode, size and times are the same: no program can write to a file and keep its ctime.
 */
export class StoredHashes {
  private readonly used = new Map<string, string>();
  private changed = false;

  private constructor(
    private readonly path: string,
    private readonly stored: Map<string, string>,
  ) {}

  static async open(root: string): Promise<StoredHashes> {
    const path = cacheFolder('file-hashes', hashOf(root));
    const text = await readFile(path, 'latin1').catch(() => '');
    return new StoredHashes(path, new Map([...text.matchAll(ROW)].map(([, key = '', hash = '']) => [key, hash])));
  }

  async of(file: Buffer, { dev, ino, size, mtimeMs, ctimeMs }: Stats): Promise<string> {
    const key = [dev, ino, size, mtimeMs, ctimeMs].join(':');
    const isOldEnough = Date.now() - ctimeMs > MIN_AGE_MS;
    const stored = this.stored.get(key);
    const hash = stored ?? (size > MAX_SYNC_READ_BYTES ? await hashOfFile(file) : hashOf(readFileSync(file)));
    if (isOldEnough) this.used.set(key, hash);
    if (isOldEnough && !stored) this.changed = true;
    return hash;
  }

  /** A failure is ignored, because it only makes the next run slower. */
  async save(): Promise<void> {
    if (!this.changed) return;
    const text = [...this.used].map(([key, hash]) => `${key} ${hash}\n`).join('');
    await writeAtomically(this.path, text, { durable: false }).catch(() => undefined);
  }
}
