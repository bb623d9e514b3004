import { readFileSync, rmSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Capture } from '../model/task.js';
import { writeAtomically } from '../system/atomic-write.js';
import { filesOf, pathIn, touch, type SizeLimit } from './cache-files.js';
import type { Dependency } from './dependencies.js';

export interface CacheEntry {
  key: string;
  dependencies: Dependency[];
  /** A hash of what the stack had at those paths. */
  state: string;
  capture: Capture;
  log: string;
  /** The hash of the output, by which the content store may have it. */
  output: string;
  /** The rest of what a replay needs, in base64. */
  banners: [string, string][];
  generatedPpd?: string;
  /** The version that drew the pages of the capture's snapshot. */
  ghostscript?: string;
}

/** Enough for a stack, its next version and two builds of a driver. */
const MAX_ENTRIES_PER_CASE = 4;

/** Each entry is complete and written in one step, so runs need no lock. One that is damaged or gone is a miss. */
export class EntryStore {
  constructor(
    private readonly folder: string,
    private readonly limit: SizeLimit,
  ) {}

  /** The most recently used first. */
  *read(key: string): Generator<CacheEntry> {
    for (const { path } of filesOf(this.folder, key)) {
      try {
        const entry = JSON.parse(gunzipSync(readFileSync(path)).toString()) as CacheEntry;
        if (this.pathOf(entry) === path) yield entry;
      } catch {
        continue;
      }
    }
  }

  touch(entry: CacheEntry): void {
    touch(this.pathOf(entry));
  }

  remove(entry: CacheEntry): void {
    rmSync(this.pathOf(entry), { force: true });
  }

  async write(entry: CacheEntry): Promise<void> {
    const data = gzipSync(JSON.stringify(entry), { level: 3 });
    await writeAtomically(this.pathOf(entry), data, { durable: false });
    for (const { path } of filesOf(this.folder, entry.key).slice(MAX_ENTRIES_PER_CASE)) rmSync(path, { force: true });
    this.limit.added(data.length);
  }

  private pathOf({ key, state }: CacheEntry): string {
    return pathIn(this.folder, key, state);
  }
}
