import { readFileSync, type Stats } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { writeAtomically } from '../system/atomic-write.js';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';

const LARGEST_READ_WHOLE = 1 << 20;
/** A file this young could be written again without its times moving, where a file system counts in seconds. */
const SETTLED_MS = 2000;
const ROW = /^(\S+) ([0-9a-f]{32})$/gm;

/**
 * Hashes of the files of a root folder, remembered in the cache folder so that each is read once. One is reused only
 * while the file's inode, size and times are the same: no program can write to a file and keep its ctime.
 */
export class StoredHashes {
  private readonly used = new Map<string, string>();
  private learned = false;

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
    const isSettled = Date.now() - ctimeMs > SETTLED_MS;
    const stored = this.stored.get(key);
    const hash = stored ?? (size > LARGEST_READ_WHOLE ? await hashOfFile(file) : hashOf(readFileSync(file)));
    if (isSettled) this.used.set(key, hash);
    if (isSettled && !stored) this.learned = true;
    return hash;
  }

  /** A cache folder that cannot be written to only costs time. */
  async save(): Promise<void> {
    if (!this.learned) return;
    const text = [...this.used].map(([key, hash]) => `${key} ${hash}\n`).join('');
    await writeAtomically(this.path, text, { durable: false }).catch(() => undefined);
  }
}
