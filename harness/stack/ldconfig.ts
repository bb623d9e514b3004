import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../system/setup-error.js';
import { lstatOrNothing } from './file-tree.js';
import { programOutput } from './run-program.js';
import type { Stack, StackOptions } from './stack.js';
import type { WorkspaceSource } from './workspace.js';

const CACHE = '/etc/ld.so.cache';
const CONFIGURATION = /^\/etc\/ld\.so\.conf(\.d\/|$)/;
/** The names that ldconfig looks at. */
const LIBRARY = /^(lib|ld-).*\.so/;
/** The root is read-only, so ldconfig only lists the links (-X), and writes its cache elsewhere. */
const SCRIPT = String.raw`ldconfig -v -X -i -C "$TMPDIR/cache" && printf '\0' && cat "$TMPDIR/cache"`;

/** An overlay that brings its own cache keeps it. A stack without ld.so.conf does not use glibc's loader. */
export function needsLdconfig({ composer: { origins }, files }: Stack): boolean {
  if (origins.has(CACHE) || !files.resolve('/etc/ld.so.conf')) return false;
  return [...origins.keys()].some((path) => CONFIGURATION.test(path) || LIBRARY.test(basename(path)));
}

/** Runs the stack's own ldconfig in a container, and adds its cache and its soname links to the stack. */
export async function runLdconfig(
  stack: Stack,
  sandbox: WorkspaceSource,
  { signal, onNote }: StackOptions,
): Promise<void> {
  let output: Buffer;
  try {
    output = await buffer(programOutput(sandbox, { script: SCRIPT, signal }));
  } catch (error) {
    signal?.throwIfAborted();
    const cause = messageOf(error).split('\n').at(-1);
    onNote?.(`ldconfig failed in the stack ${stack.name}, so an overlay's libraries may not be found: ${cause}`);
    return;
  }
  const end = output.indexOf(0);
  addSonameLinks(stack, output.toString('utf8', 0, end));
  stack.composer.writeFile(CACHE, output.subarray(end + 1));
  noteConfigurationUse(stack);
}

/** `listing` has a line for each folder, followed by an indented `soname -> file` for each library in it. */
function addSonameLinks({ composer, files }: Stack, listing: string): void {
  let folder: string | undefined;
  for (const line of listing.split('\n')) {
    const [, heading] = /^(\/.*?):( \(.*\))?$/.exec(line) ?? [];
    if (heading) folder = files.resolve(heading);
    const [, soname, file] = /^\t([^/]+) -> ([^/]+)$/.exec(line) ?? [];
    if (!folder || !soname || !file) continue;
    const [link, library] = [join(folder, soname), join(folder, file)];
    const existing = lstatOrNothing(files.onHost(link));
    // A link is never moved from an overlay's library to a newer one of the stack.
    const isOutdated =
      existing?.isSymbolicLink() && composer.origins.has(library) && files.resolve(link) !== files.resolve(library);
    if (!existing || isOutdated) composer.link(file, link);
  }
}

/** No case reads ld.so.conf, so an overlay that holds nothing else would be reported as unused. */
function noteConfigurationUse({ composer, overlayUse }: Stack): void {
  const origins = [...composer.origins];
  const withOtherFiles = new Set(origins.filter(([path]) => !CONFIGURATION.test(path)).map(([, overlay]) => overlay));
  for (const [path, overlay] of origins) if (!withOtherFiles.has(overlay)) overlayUse.noteRead(path);
}
