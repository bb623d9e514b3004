import { readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { lstatOrNothing } from '../stack/file-tree.js';
import { writeAtomically } from '../system/atomic-write.js';
import { megabytesFrom } from '../system/environment.js';
import { cacheFolder } from '../system/folders.js';
import type { Capture } from '../model/task.js';
import type { Dependency } from './dependencies.js';

export interface Entry {
  key: string;
  dependencies: Dependency[];
  /** A hash of what the stack had at those paths. */
  state: string;
  capture: Capture;
  log: string;
  /** The version that drew the pages of the capture's snapshot. */
  ghostscript?: string;
}

/** Enough for a stack, its next version and two builds of a driver. */
const MAX_ENTRIES_PER_CASE = 4;
const DEFAULT_MEGABYTES = 1024;
const DISK_BLOCK = 4096;

/**
 * The cache's files: `<two digits>/<key>.<state>`, each complete and written in one step, so runs need no lock.
 * A file that is damaged or gone is a miss.
 */
export class EntryStore {
  private readonly folder = cacheFolder('results');
  private readonly limit = megabytesFrom('PPDPROOF_CACHE_MB', DEFAULT_MEGABYTES);
  /** Undefined until the first write, so that a run served from the cache does not scan the folder. */
  private bytes?: number;

  /** The most recently used first. */
  *read(key: string): Generator<Entry> {
    for (const { path } of this.filesOf(key)) {
      try {
        const entry = JSON.parse(gunzipSync(readFileSync(path)).toString()) as Entry;
        if (this.pathOf(entry) === path) yield entry;
      } catch {
        continue;
      }
    }
  }

  touch(entry: Entry): void {
    try {
      utimesSync(this.pathOf(entry), new Date(), new Date());
    } catch {
      // The only effect is that the entry is evicted sooner.
    }
  }

  remove(entry: Entry): void {
    rmSync(this.pathOf(entry), { force: true });
  }

  async write(entry: Entry): Promise<void> {
    const data = gzipSync(JSON.stringify(entry), { level: 3 });
    await writeAtomically(this.pathOf(entry), data, { durable: false });
    for (const { path } of this.filesOf(entry.key).slice(MAX_ENTRIES_PER_CASE)) rmSync(path, { force: true });
    if (this.bytes === undefined || (this.bytes += onDisk(data.length)) > this.limit) this.evict();
  }

  /** Frees more than is needed, so that the next write need not count again. */
  private evict(): void {
    const files = namesIn(this.folder).flatMap((name) => filesIn(join(this.folder, name)));
    let bytes = files.reduce((sum, { size }) => sum + size, 0);
    const goal = bytes > this.limit ? 0.9 * this.limit : bytes;
    for (const { path, size } of files.sort((a, b) => a.usedMs - b.usedMs)) {
      if (bytes <= goal) break;
      rmSync(path, { force: true });
      bytes -= size;
    }
    this.bytes = bytes;
  }

  private filesOf(key: string) {
    return filesIn(join(this.folder, key.slice(0, 2)), key).sort((a, b) => b.usedMs - a.usedMs);
  }

  private pathOf({ key, state }: Entry): string {
    return join(this.folder, key.slice(0, 2), `${key}.${state}`);
  }
}

function filesIn(folder: string, prefix = ''): { path: string; size: number; usedMs: number }[] {
  return namesIn(folder).flatMap((name) => {
    const status = name.startsWith(prefix) && lstatOrNothing(join(folder, name));
    return status && status.isFile()
      ? [{ path: join(folder, name), size: onDisk(status.size), usedMs: status.mtimeMs }]
      : [];
  });
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function onDisk(bytes: number): number {
  return Math.ceil(bytes / DISK_BLOCK) * DISK_BLOCK;
}
