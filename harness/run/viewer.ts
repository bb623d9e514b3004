import type { Ghostscript } from '../pdl/decoder.js';
import { viewFile, type View } from '../pdl/view.js';
import { removeFolder, type Scratch } from '../system/scratch.js';

export type Viewer = (file: string) => Promise<View>;

/** Lets `work` decode files, each at most once, and removes their pictures afterwards. */
export async function withViewer<T>(
  scratch: Scratch,
  ghostscript: Ghostscript,
  work: (view: Viewer) => Promise<T>,
): Promise<T> {
  const folders: string[] = [];
  const views = new Map<string, View>();
  const view = async (file: string) => {
    const known = views.get(file);
    if (known) return known;
    const folder = await scratch.folder('view');
    folders.push(folder);
    const fresh = await viewFile(file, { ghostscript, folder });
    views.set(file, fresh);
    return fresh;
  };
  try {
    return await work(view);
  } finally {
    await Promise.all(folders.map(removeFolder));
  }
}
