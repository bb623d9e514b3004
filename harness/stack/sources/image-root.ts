import { rm } from 'node:fs/promises';
import { hashOf } from '../../system/content-hash.js';
import { openEngine, type EngineName } from '../runtimes/engine.js';
import { storedRoot, type StoredRoot, type StoreOptions } from './root-store.js';
import { unpackRoot } from './tar-root.js';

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
