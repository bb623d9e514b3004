import { readdirSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { lstatOrNothing } from '../stack/file-tree.js';
import { megabytesFrom } from '../system/environment.js';
import { orUndefined } from '../system/or-undefined.js';

export interface CacheFile {
  path: string;
  size: number;
  usedMs: number;
}

const DEFAULT_MEGABYTES = 1024;
const DISK_BLOCK = 4096;

/** A file of the cache is `<folder>/<two digits>/<key>.<suffix>`. */
export function pathIn(folder: string, key: string, suffix: string): string {
  return join(folder, key.slice(0, 2), `${key}.${suffix}`);
}

/** The most recently used first. */
export function filesOf(folder: string, key: string): CacheFile[] {
  return filesIn(join(folder, key.slice(0, 2)), key).sort((a, b) => b.usedMs - a.usedMs);
}

export function touch(path: string): void {
  // The only effect of a failure is that the file is removed sooner.
  orUndefined(() => utimesSync(path, new Date(), new Date()));
}

/** Keeps some folders within `PPDPROOF_CACHE_MB` together. It empties the first before it takes from the next. */
export class SizeLimit {
  readonly bytes = megabytesFrom('PPDPROOF_CACHE_MB', DEFAULT_MEGABYTES);
  /** Undefined until the first write, so that a run served from the cache does not scan the folders. */
  private used?: number;

  constructor(private readonly folders: readonly string[]) {}

  added(size: number): void {
    if (this.used === undefined || (this.used += onDisk(size)) > this.bytes) this.evict();
  }

  /** Frees more than is needed, so that the next write need not count again. */
  private evict(): void {
    const files = this.folders.flatMap((folder) =>
      namesIn(folder)
        .flatMap((name) => filesIn(join(folder, name)))
        .sort((a, b) => a.usedMs - b.usedMs),
    );
    let used = files.reduce((sum, { size }) => sum + size, 0);
    const goal = used > this.bytes ? 0.9 * this.bytes : used;
    for (const { path, size } of files) {
      if (used <= goal) break;
      rmSync(path, { force: true });
      used -= size;
    }
    this.used = used;
  }
}

function filesIn(folder: string, prefix = ''): CacheFile[] {
  return namesIn(folder).flatMap((name) => {
    const status = name.startsWith(prefix) && lstatOrNothing(join(folder, name));
    return status && status.isFile()
      ? [{ path: join(folder, name), size: onDisk(status.size), usedMs: status.mtimeMs }]
      : [];
  });
}

function namesIn(folder: string): string[] {
  return orUndefined(() => readdirSync(folder)) ?? [];
}

function onDisk(bytes: number): number {
  return Math.ceil(bytes / DISK_BLOCK) * DISK_BLOCK;
}
