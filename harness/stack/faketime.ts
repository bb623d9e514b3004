import { readFileSync } from 'node:fs';
import type { Composer } from './compose.js';
import { libraryFolders, type FileTree } from './file-tree.js';

const BROKEN_CALL = '\0clock_nanosleep\0';
/** This name has the same GNU hash as `BROKEN_CALL`, so the library's table of symbols stays valid. */
const NO_CALL = '\0dKock_nanosleep\0';

export function findFaketime(files: FileTree): string | undefined {
  return libraryFolders(files)
    .flatMap((folder) => [`${folder}/faketime/libfaketime.so.1`, `${folder}/libfaketime.so.1`])
    .find((path) => files.resolve(path));
}

/**
 * Gives containers a copy of libfaketime that leaves `clock_nanosleep` to the C library.
 *
 * Version 0.9.10 shifts a deadline on the monotonic clock even when that clock is not faked. The call then fails, and
 * with it every `time.sleep` of Python 3.11. No setting turns that off.
 */
export function patchFaketime(composer: Composer, path: string): void {
  const { tree } = composer;
  const resolved = tree.resolve(path);
  if (!resolved || !tree.stat(resolved)?.isFile()) return;
  const library = readFileSync(tree.onHost(resolved));
  // The name occurs first in the symbol table, and again where the library looks up the real function.
  const symbol = library.indexOf(BROKEN_CALL);
  if (symbol === library.lastIndexOf(BROKEN_CALL)) return;
  library.write(NO_CALL, symbol);
  composer.replaceContent(resolved, library);
}
