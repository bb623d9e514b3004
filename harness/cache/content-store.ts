import { copyFileSync, linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import { filesOf, pathIn, touch, type SizeLimit } from './cache-files.js';

/** The largest share of the size limit for one file. A few outputs of 100 MB would otherwise push out thousands of others. */
const MAX_SHARE = 1 / 64;

/** Files by key. Each has the hash of its content in its name, so one that is damaged or half written is a miss. */
export class ContentStore {
  private readonly making = new Map<string, Promise<unknown>>();

  constructor(
    private readonly folder: string,
    private readonly limit: SizeLimit,
  ) {}

  /** Whether the file is now at `target`, which must not be changed afterwards. */
  async get(key: string, target: string): Promise<boolean> {
    for (const { path } of filesOf(this.folder, key)) {
      if (!attempt(() => linkOrCopy(path, target))) continue;
      if (path === pathIn(this.folder, key, await hashOfFile(target))) {
        touch(path);
        return true;
      }
      rmSync(target);
      attempt(() => rmSync(path));
    }
    return false;
  }

  /** `file` must not be changed afterwards. */
  async put(key: string, file: string, hash?: string): Promise<void> {
    const { size } = statSync(file);
    if (size <= this.limit.bytes * MAX_SHARE)
      this.add(key, hash ?? (await hashOfFile(file)), size, (path) => linkOrCopy(file, path));
  }

  getJson<T>(key: string): T | undefined {
    for (const { path } of filesOf(this.folder, key)) {
      let text = '';
      if (!attempt(() => (text = readFileSync(path, 'utf8'))) || path !== pathIn(this.folder, key, hashOf(text)))
        continue;
      touch(path);
      return JSON.parse(text) as T;
    }
    return undefined;
  }

  putJson(key: string, value: object): void {
    const text = JSON.stringify(value);
    this.add(key, hashOf(text), text.length, (path) => writeFileSync(path, text));
  }

  /** Puts the stored file at `target`, or lets `make` write it and stores it. A second caller for a key waits for the first. */
  async reuse(key: string, target: string, make: () => Promise<boolean>): Promise<void> {
    const work = async () => {
      if (!(await this.get(key, target)) && (await make())) await this.put(key, target);
    };
    const own = (this.making.get(key) ?? Promise.resolve()).then(work, work);
    this.making.set(key, own);
    await own.finally(() => this.making.get(key) === own && this.making.delete(key));
  }

  /** A failure only means that the work is done again. */
  private add(key: string, hash: string, size: number, write: (path: string) => void): void {
    const path = pathIn(this.folder, key, hash);
    attempt(() => {
      if (statSync(path, { throwIfNoEntry: false })?.size === size) return touch(path);
      mkdirSync(dirname(path), { recursive: true });
      rmSync(path, { force: true });
      write(path);
      this.limit.added(size);
    });
  }
}

function linkOrCopy(source: string, target: string): void {
  if (!attempt(() => linkSync(source, target))) copyFileSync(source, target);
}

function attempt(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}
