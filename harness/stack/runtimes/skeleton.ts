import { lstatSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../../system/content-hash.js';
import type { Scratch } from '../../system/scratch.js';
import type { Mount } from '../file-tree.js';
import { PINNED_FILE_TIME } from '../identity.js';
import type { Stack } from '../stack.js';
import type { Engine } from './engine.js';

/** The engine fills these. */
const LEFT_EMPTY = ['dev', 'proc', 'run', 'tmp'];

/**
 * Docker cannot take a folder for a container's root. So the top of the stack, which is links and mount points, becomes
 * an image of a few kilobytes, and all below it is mounted.
 */
export async function skeletonOf(
  { files }: Stack,
  engine: Engine,
  scratch: Scratch,
): Promise<{ image: string; mounts: Mount[] }> {
  const { TAR_END, tarHeader } = await import('../../system/archives/tar-format.js');
  const top = files.onHost('/');
  const mounts: Mount[] = [];
  const blocks = readdirSync(top)
    .sort()
    .map((path) => {
      const status = lstatSync(join(top, path));
      const linkpath = status.isSymbolicLink() ? readlinkSync(join(top, path)) : undefined;
      if (!linkpath && !LEFT_EMPTY.includes(path) && !files.isMounted(`/${path}`))
        mounts.push({ source: join(top, path), target: `/${path}` });
      const type = linkpath ? 'SymbolicLink' : status.isDirectory() ? 'Directory' : 'File';
      return tarHeader({ path, type, linkpath, mode: 0o755, size: 0, mtime: PINNED_FILE_TIME });
    });
  const image = `localhost/ppdproof-skeleton:${hashOf(...blocks)}`;
  const failure: [string, string] = [`${engine.name} does not work`, `Run: ppdproof doctor --runtime ${engine.name}`];
  if (!(await engine.call(['images', '--quiet', image], failure))) {
    const archive = join(await scratch.folder('skeleton'), 'skeleton.tar');
    writeFileSync(archive, Buffer.concat([...blocks, TAR_END]));
    await engine.call(['import', archive, image], failure);
  }
  return { image, mounts: [...mounts, ...files.mounts.filter(({ target }) => target !== '/')] };
}
