import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../system/atomic-write.js';
import { SetupError } from '../system/setup-error.js';
import { bytesToCopy } from './read-ppd-file.js';

/** Copies PPDs, by name, into a folder. A different file of the same name stops it before anything is written. */
export async function collectInto(
  folder: string,
  ppds: ReadonlyMap<string, string>,
  { force = false, signal }: { force?: boolean; signal?: AbortSignal } = {},
) {
  const toWrite = [...ppds].filter(([name, file]) => {
    const target = join(folder, name);
    if (!existsSync(target)) return true;
    const present = readFileSync(target);
    if (present.equals(bytesToCopy(name, file))) return false;
    // A copy that differs only in not being gzipped is replaced, since nothing is lost.
    if (force || present.equals(readFileSync(file))) return true;
    throw new SetupError(
      `${target} is there already, with other content. Collect all sources in one command into an empty folder, or add --force.`,
    );
  });
  for (const [name, file] of toWrite) {
    signal?.throwIfAborted();
    await writeAtomically(join(folder, name), bytesToCopy(name, file), { durable: false });
  }
}
