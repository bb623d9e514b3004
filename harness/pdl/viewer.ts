import type { DecodeTools } from './decoder.js';
import { withDetail, type DetailLevel } from './detail.js';
import { viewFile, type View } from './view.js';
import { removeFolder, type Scratch } from '../system/scratch.js';

export type Viewer = (file: string, detail?: DetailLevel) => Promise<View>;

/** Lets `work` decode files, each at most once for a level of detail, and removes their pictures afterwards. */
export async function withViewer<T>(
  scratch: Scratch,
  tools: DecodeTools,
  work: (view: Viewer) => Promise<T>,
): Promise<T> {
  const folders: string[] = [];
  const views = new Map<string, View>();
  const view = async (file: string, detail?: DetailLevel) => {
    const key = `${detail} ${file}`;
    const known = views.get(key);
    if (known) return known;
    const folder = await scratch.folder('view');
    folders.push(folder);
    const fresh = await withDetail(detail, () => viewFile(file, { ...tools, folder }));
    views.set(key, fresh);
    return fresh;
  };
  try {
    return await work(view);
  } finally {
    await Promise.all(folders.map(removeFolder));
  }
}
