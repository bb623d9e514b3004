import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { hashOfFile } from '../system/content-hash.js';
import { removeFolder, type Scratch } from '../system/scratch.js';
import type { DetailLevel } from './decoder.js';
import { KeptRuns } from './kept-runs.js';
import type { HostTools } from './threads/host.js';
import { compareInThread, decodeInThread } from './threads/pool.js';
import { openView, type PageDifference, type View } from './view.js';

/** What a view is decoded from: the hash of a file's content, at a level of detail. */
export interface ViewInput {
  hash: string;
  detail?: DetailLevel;
}

export interface ViewTools extends HostTools {
  /**
   * Puts the view of one input, or the differences of two, at `target`. It calls `make` to write that file, unless it
   * has one from an earlier call with the same tools. `make` returns false for a file that must not be used again.
   */
  reuse?(inputs: ViewInput[], target: string, make: () => Promise<boolean>): Promise<void>;
}

export interface StoredView extends View {
  file: string;
  input: ViewInput;
  /** A program of the stack failed on it, perhaps only for lack of time or memory. */
  toolFailed: boolean;
}

export interface Viewer {
  (file: string, detail?: DetailLevel): Promise<StoredView>;
  comparePages(before: StoredView, after: StoredView): Promise<PageDifference[]>;
  /** Whether a program failed on any file so far. */
  toolFailed(): boolean;
}

/** Lets `work` decode files, each at most once for a level of detail, and removes their pictures afterwards. */
export async function withViewer<T>(
  scratch: Scratch,
  tools: ViewTools,
  work: (view: Viewer) => Promise<T>,
): Promise<T> {
  const { reuse = async (_inputs, _target, make) => void (await make()) } = tools;
  const folders: string[] = [];
  const newFolder = async () => folders[folders.push(await scratch.folder('view')) - 1] as string;
  const views = new Map<string, StoredView>();
  const runs = new KeptRuns();

  function ghostscriptFor(detail: DetailLevel | undefined, folder: string) {
    const { ghostscript } = tools;
    if (!ghostscript || !detail) return ghostscript;
    return detail === 'all' ? runs.reusing(ghostscript) : runs.keeping(ghostscript, folder);
  }

  async function view(path: string, detail?: DetailLevel): Promise<StoredView> {
    const known = views.get(`${detail} ${path}`);
    if (known) return known;
    const folder = await newFolder();
    const [file, input] = [join(folder, 'view'), { hash: await hashOfFile(path), detail }];
    let toolFailed = false;
    await reuse([input], file, async () => {
      const own = { ...tools, ghostscript: ghostscriptFor(detail, folder) };
      ({ toolFailed } = await decodeInThread({ path, target: file, folder, detail }, own));
      return !toolFailed;
    });
    const fresh = { ...openView(file), file, input, toolFailed };
    views.set(`${detail} ${path}`, fresh);
    return fresh;
  }

  async function comparePages(before: StoredView, after: StoredView): Promise<PageDifference[]> {
    if (before.undecoded || after.undecoded) return [];
    const file = join(await newFolder(), 'differences');
    await reuse([before.input, after.input], file, async () => {
      await writeFile(file, JSON.stringify(await compareInThread(before.file, after.file)));
      return true;
    });
    return JSON.parse(await readFile(file, 'utf8')) as PageDifference[];
  }

  try {
    const toolFailed = () => [...views.values()].some((each) => each.toolFailed);
    return await work(Object.assign(view, { comparePages, toolFailed }));
  } finally {
    await Promise.all(folders.map(removeFolder));
  }
}
