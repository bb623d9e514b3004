import { join } from 'node:path';
import { cacheFolder } from '../system/folders.js';
import type { Scratch } from '../system/scratch.js';
import { SizeLimit } from './cache-files.js';
import { ContentStore } from './content-store.js';
import { EntryStore } from './entry-store.js';

const opened = new WeakMap<Scratch, ReturnType<typeof open>>();

/** All callers within one command share the stores, so that their files count against one size limit. */
export function storesOf(scratch: Scratch) {
  const stores = opened.get(scratch) ?? open(join(scratch.path, 'content'));
  opened.set(scratch, stores);
  return stores;
}

function open(temporary: string) {
  const [content, results] = [cacheFolder('content'), cacheFolder('results')];
  // Entries are small and save the most, so they are removed last.
  const limit = new SizeLimit([content, results]);
  return {
    entries: new EntryStore(results, limit),
    content: new ContentStore(content, limit),
    /** Deleted when the command ends. */
    temporary: new ContentStore(temporary, new SizeLimit([temporary])),
  };
}
