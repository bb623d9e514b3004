import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Scratch } from '../system/scratch.js';
import type { Composer } from './compose.js';
import { FileTree, libraryFolders } from './file-tree.js';

/** The next step for a program whose shared sanitizer runtime is missing or does not load. */
export const LINK_STATICALLY = 'Link with -static-libasan -static-libubsan, or build on the same release as the stack';

export const SHARED_LIBRARY = /\.so(\.\d+)*$/;

const ELF = '\x7fELF';
const SHARED_RUNTIME = /\0(lib(?:a|hwa|l|t|ub)san\.so\.\d+)(?=\0)/g;
/** Every sanitizer runtime contains this name, also in a stripped program. */
const STATIC_RUNTIME = 'SanitizerTool\0';

export interface Sanitizers {
  /** The names of the sanitized files. Undefined if there are none. */
  found?: string[];
  /** Hashes of what was added to the stack. */
  layers: string[];
}

/** Looks for sanitized builds, and adds this machine's copy of each shared runtime that they need and the stack lacks. */
export async function prepareSanitizers(
  composer: Composer,
  filterFolder: string,
  scratch: Scratch,
  onNote?: (text: string) => void,
): Promise<Sanitizers> {
  const { tree, origins } = composer;
  const builds = [...new Set([...origins.keys(), ...tree.list(filterFolder)])].flatMap((path) => {
    const runtimes = runtimesOf(tree, path);
    return runtimes ? [{ path, runtimes }] : [];
  });
  const [library] = builds.filter(({ runtimes }) => runtimes.some((name) => name.startsWith('libasan')));
  if (library && builds.every(({ path }) => SHARED_LIBRARY.test(path))) {
    onNote?.(
      `${library.path} has AddressSanitizer but no program has, so its heap is not checked. Build the filter with it too.`,
    );
  }
  const inOverlays = new Set([...origins.keys()].map((path) => basename(path)));
  const host = new FileTree('/');
  const lent = new Map<string, string>();
  for (const name of new Set(builds.flatMap(({ runtimes }) => runtimes))) {
    if (findLibrary(tree, name)) continue;
    const source = findLibrary(host, name);
    if (source) lent.set(name, source);
    else if (!inOverlays.has(name)) {
      const user = builds.find(({ runtimes }) => runtimes.includes(name))?.path;
      onNote?.(`${user} needs ${name}, which neither the stack nor this machine has. ${LINK_STATICALLY}.`);
    }
  }
  const found = builds.length > 0 ? builds.map(({ path }) => basename(path)) : undefined;
  if (lent.size === 0) return { found, layers: [] };

  const layer = await scratch.folder('sanitizers');
  // The loader searches this folder without a cache, and it has far fewer entries to rebuild than a multiarch folder.
  const folder = join(layer, tree.resolve('/usr/lib64/libc.so.6') ? 'usr/lib64' : 'usr/lib');
  mkdirSync(folder, { recursive: true });
  for (const [name, source] of lent) copyFileSync(source, join(folder, name));
  onNote?.(`The stack lacks ${[...lent.keys()].join(' and ')}, so the sanitized build uses this machine's.`);
  return { found, layers: [composer.overlay(layer)] };
}

/** The shared runtimes that a file names: none for a static runtime, and undefined if it has no sanitizer. */
function runtimesOf(tree: FileTree, path: string): string[] | undefined {
  // A filter can be executable but not readable.
  const bytes = tree.read(path);
  if (bytes?.toString('latin1', 0, ELF.length) !== ELF) return undefined;
  const names = bytes.includes('san.so.') ? [...bytes.toString('latin1').matchAll(SHARED_RUNTIME)] : [];
  return names.length > 0 || bytes.includes(STATIC_RUNTIME) ? names.map(([, name = '']) => name) : undefined;
}

/** The library's path on this machine. */
function findLibrary(tree: FileTree, name: string): string | undefined {
  return libraryFolders(tree)
    .map((folder) => tree.locate(`${folder}/${name}`))
    .find(Boolean);
}
