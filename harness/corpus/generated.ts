import { readdir, stat, utimes } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { programOutput, programText, type ProgramCall } from '../stack/run-program.js';
import type { Sandbox } from '../stack/sandbox.js';
import { tarMembers } from '../system/archives/tar-members.js';
import { hashOf } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';
import { removeFolder } from '../system/scratch.js';
import { extractedSource, type Extraction } from './extracted.js';
import { ARCHIVE_LIMITS, generatedName, prefixFor, type PpdSource } from './ppd-source.js';

/** A .drv file or a driver program: the stack's own, or the user's with its input files. */
export interface Generator {
  sandbox: Sandbox;
  path: string;
  inputs?: Record<string, string>;
  signal?: AbortSignal;
}

const URIS_AT_ONCE = 100;

/** Compiled by the stack's ppdc, in a container. */
export function drvSource(generator: Generator): PpdSource {
  const script = `${fileVariable(generator)}; mkdir made; cd "\${file%/*}" && ppdc -I . -d "$TMPDIR/made" "$file" >&2 && ${SEND}`;
  return extractedSource({ ...common(generator), extract: () => madeFiles(generator, { script }) });
}

/** A program with CUPS's `list` and `cat` verbs, run in a container. */
export function driverProgramSource(generator: Generator): PpdSource {
  const run = `${fileVariable(generator)}; driver() { LANG=C "$file" "$@"; }`;
  return extractedSource({
    ...common(generator),
    async ids() {
      const lines = await programText(generator.sandbox, call(generator, { script: `${run}; driver list` }));
      // A driver may list one PPD under several models.
      return [...new Set(lines.match(/(?<=^")[^"\n]+(?=")/gm))];
    },
    async *extract(uris = []) {
      const script = `${run}; mkdir made; n=0; for uri; do driver cat "$uri" >made/$n || exit; n=$((n+1)); done; ${SEND}`;
      for (let first = 0; first < uris.length; first += URIS_AT_ONCE) {
        const words = uris.slice(first, first + URIS_AT_ONCE);
        for await (const { id, data } of madeFiles(generator, { script, words }))
          yield { id: words[Number(id)] ?? id, data };
      }
    },
  });
}

const SEND = 'tar -cf - -C "$TMPDIR/made" .';

function common({ sandbox, path, inputs }: Generator) {
  const prefix = prefixFor(path);
  // A generator's output may depend on any file of the stack, so it is cached only for a stack that cannot change.
  const stackId = !inputs && sandbox.stack.id;
  return {
    origin: path,
    prefix,
    nameOf: (id: string) => generatedName(prefix, id),
    folder: async () =>
      stackId ? recentlyUsed(cacheFolder('ppds'), 'made-', hashOf(stackId, path)) : sandbox.scratch.folder('ppds'),
  };
}

function fileVariable({ inputs }: Generator): string {
  return `file=${inputs ? '$INPUTS/' : ''}$1; shift`;
}

function call({ path, inputs, signal }: Generator, { script, words = [] }: ProgramCall): ProgramCall {
  return { script, words: [inputs ? basename(path) : path, ...words], inputs, signal };
}

async function* madeFiles(generator: Generator, program: ProgramCall): Extraction {
  const output = programOutput(generator.sandbox, call(generator, program));
  for await (const { path, data } of tarMembers(output, () => true, ARCHIVE_LIMITS)) yield { id: join(path), data };
}

const KEPT_MS = 14 * 24 * 3600 * 1000;

/** Returns a folder's path and marks it as used. If it is new, first removes long-unused folders of the same kind. */
export async function recentlyUsed(parent: string, kind: string, name: string): Promise<string> {
  const [path, now] = [join(parent, kind + name), new Date()];
  await utimes(path, now, now)
    .catch(async () => {
      for (const other of (await readdir(parent)).filter((each) => each.startsWith(kind)))
        if (Date.now() - (await stat(join(parent, other))).mtimeMs > KEPT_MS) await removeFolder(join(parent, other));
    })
    // A failed clean-up does not affect the cache's use.
    .catch(() => undefined);
  return path;
}
