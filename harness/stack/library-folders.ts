import type { FileTree } from './file-tree.js';

/** The folders in which distributions keep shared libraries for this machine's processor. */
export function libraryFolders(files: FileTree): string[] {
  const native = { x64: 'x86_64', arm64: 'aarch64' }[process.arch as string] ?? '';
  const multiarch = files.list('/usr/lib').filter((path) => path.includes(`${native}-linux-`));
  return [...multiarch, '/usr/lib64', '/usr/lib', '/usr/local/lib'];
}
