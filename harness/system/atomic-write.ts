import { randomBytes } from 'node:crypto';
import { chmod, mkdir, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { messageOf, SetupError } from './setup-error.js';

/** Readers see the old content or the new, never a part. */
export async function writeAtomically(path: string, data: string | Uint8Array, { durable = true } = {}): Promise<void> {
  await writeAllAtomically(new Map([[path, data]]), { durable });
}

/** Removes the temporary files of killed writers. No other writer may be using `folder`. */
export async function removeDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (/^\..*\.[0-9a-f]{8}\.draft$/s.test(name)) await rm(join(folder, name), { force: true });
  }
}

/** Every file is written under a temporary name before any is replaced, so a full disk changes none of them. */
export async function writeAllAtomically(files: Map<string, string | Uint8Array>, { durable = true } = {}) {
  const staged: { draft: string; target: string }[] = [];
  let current = '';
  try {
    for (const [path, data] of files) {
      current = path;
      const existing = await stat(path).catch(() => undefined);
      if (existing && !existing.isFile() && !existing.isDirectory()) {
        // A pipe or a device, such as /dev/stdout, must be written to and not replaced.
        await writeFile(path, data);
        continue;
      }
      const target = existing ? await realpath(path) : path;
      const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${randomBytes(4).toString('hex')}.draft`);
      await mkdir(dirname(target), { recursive: true });
      staged.push({ draft, target });
      await writeFile(draft, data, { flush: durable });
      if (existing) await chmod(draft, existing.mode & 0o777);
    }
    for (const { draft, target } of staged) await rename(draft, (current = target));
  } catch (error) {
    await Promise.all(staged.map(({ draft }) => rm(draft, { force: true })));
    const cause = messageOf(error);
    throw new SetupError(`Cannot write ${current}: ${cause}. Check the path, its rights and the free space.`);
  }
}
