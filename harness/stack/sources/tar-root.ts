import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { hashOfFile } from '../../system/content-hash.js';
import { SetupError } from '../../system/setup-error.js';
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
