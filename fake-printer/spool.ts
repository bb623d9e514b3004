import { close, openSync, writeFileSync } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';

/** A folder of numbered job files. Numbering continues from the highest existing file. */
export class Spool {
  readonly #directory: string;
  #lastId: number;

  static async open(directory: string): Promise<Spool> {
    await mkdir(directory, { recursive: true });
    const ids = (await readdir(directory)).map((name) => Number(/^job-(\d{4,12})\.prn$/.exec(name)?.[1] ?? 0));
    const lastId = ids.reduce((a, b) => Math.max(a, b), 0);
    return new Spool(resolve(directory), lastId);
  }

  private constructor(directory: string, lastId: number) {
    this.#directory = directory;
    this.#lastId = lastId;
  }

  /** Synchronous, so that numbers follow the order of connection. A failure surfaces in `write` and `close`. */
  create(): SpoolFile {
    for (;;) {
      const id = ++this.#lastId;
      const path = join(this.#directory, `job-${String(id).padStart(4, '0')}.prn`);
      try {
        const descriptor = openSync(path, 'wx');
        return { id, path, write: (bytes) => writeAll(descriptor, bytes), close: () => closeFile(descriptor) };
      } catch (error) {
        if (error instanceof Error && 'code' in error && error.code === 'EEXIST') continue;
        const fail = () => Promise.reject(error);
        return { id, path, write: fail, close: fail };
      }
    }
  }
}

export interface SpoolFile {
  readonly id: number;
  readonly path: string;
  write(bytes: Buffer): Promise<void>;
  close(): Promise<void>;
}

/**
 * Given a descriptor, writeFileSync appends at the current position and retries short writes. A backend sends 8 KB at a
 * time, and writing that costs less than handing it to another thread.
 */
function writeAll(descriptor: number, bytes: Buffer): Promise<void> {
  return new Promise((resolve) => resolve(writeFileSync(descriptor, bytes)));
}

const closeFile = promisify(close);
