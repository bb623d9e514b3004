import type { readdir } from 'node:fs';
import { listFolder } from './file-names.js';

/** The absolute paths that match a glob; a folder's ends in a slash. None if the text is not a glob. */
export async function globPaths(pattern: string): Promise<string[]> {
  const { glob, isDynamicPattern } = await import('tinyglobby');
  if (!isDynamicPattern(pattern)) return [];
  // With Node's own readdir, the library would skip dangling links and folders whose names are not UTF-8.
  let failure: unknown;
  const list = (folder: string, _options: unknown, done: (error: null, entries: object[]) => void) => {
    let entries: object[] = [];
    try {
      entries = listFolder(folder).map(({ name, kind, isLink }) => ({
        name,
        isFile: () => kind === 'file',
        isDirectory: () => kind === 'folder' && !isLink,
        isSymbolicLink: () => kind === 'folder' && isLink,
      }));
    } catch (error) {
      failure ??= error;
    }
    setImmediate(done, null, entries);
  };
  const paths = await glob(pattern, {
    absolute: true,
    caseSensitiveMatch: false,
    onlyFiles: false,
    expandDirectories: false,
    fs: { readdir: list as unknown as typeof readdir },
  });
  if (failure) throw failure;
  return paths;
}
