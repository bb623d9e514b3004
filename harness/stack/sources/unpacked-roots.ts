import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { hashOf, hashOfFile } from '../../system/content-hash.js';
import { SetupError } from '../../system/setup-error.js';
import { openEngine, type EngineName } from '../runtimes/engine.js';
import { storedRoot, type StoredRoot, type StoreOptions } from './root-store.js';

/** Arguments of GNU tar, up to the target folder. Device nodes are left out: only root could make them. */
export const UNPACK_ROOT = [
  '--extract',
  '--no-same-owner',
  '--no-same-permissions',
  '--anchored',
  '--exclude=./dev/*',
  '--exclude=dev/*',
  '--directory',
];

export async function tarRoot(file: string, options: StoreOptions): Promise<StoredRoot> {
  const unpack = (root: string) => {
    options.onNote?.(`Unpacking ${file} into ${root}.`);
    return unpackRoot(file, root, options.signal);
  };
  const stored = await storedRoot(`tar-${await hashOfFile(file)}`, unpack, options);
  const [only, ...others] = await readdir(stored.root, { withFileTypes: true });
  const isWrapped = only !== undefined && only.isDirectory() && others.length === 0 && only.name !== 'usr';
  return isWrapped ? { ...stored, root: join(stored.root, only.name) } : stored;
}

export async function unpackRoot(file: string, root: string, signal?: AbortSignal): Promise<void> {
  const { execa } = await import('execa');
  const result = await execa('tar', ['--file', file, ...UNPACK_ROOT, root], { cancelSignal: signal, reject: false });
  signal?.throwIfAborted();
  if (result.failed) {
    throw new SetupError(`Cannot unpack the stack ${file}: ${result.stderr.split('\n')[0]}. Give a whole tar file.`);
  }
}

export interface ImageOptions extends StoreOptions {
  /** Whose images `image:NAME` means; by default the first engine that is installed. */
  engine?: EngineName;
}

/** Unpacks an image once for each of its ids, so that every runtime can use it like any other root. */
export async function imageRoot(name: string, options: ImageOptions): Promise<StoredRoot> {
  const [image, engine] = [name.slice('image:'.length), openEngine(options.engine)];
  const { signal, onNote } = options;
  const id = await engine.call(
    ['image', 'inspect', '--format', '{{.Id}}', '--', image],
    [`Cannot find the image ${image}`, `Build it, or get it with: ${engine.name} pull ${image}`],
    signal,
  );
  const failure: [string, string] = [`Cannot unpack the image ${image}`, 'Check the free space, and run again.'];

  async function unpack(root: string): Promise<void> {
    onNote?.(`Unpacking the image ${image} into ${root}.`);
    const container = await engine.call(['create', '--network=none', '--entrypoint=/bin/true', id], failure);
    const archive = `${root}.tar`;
    try {
      await engine.call(['export', '--output', archive, container], failure, signal);
      await unpackRoot(archive, root, signal);
    } finally {
      await rm(archive, { force: true });
      await engine.call(['rm', '--volumes', container], failure);
    }
  }
  return storedRoot(`image-${hashOf(id)}`, unpack, options);
}
