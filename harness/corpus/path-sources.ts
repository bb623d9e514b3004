import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { FileTree } from '../stack/file-tree.js';
import type { Sandbox } from '../stack/sandbox.js';
import { INSTALLED } from '../suite/control.js';
import { readHead } from '../system/read-head.js';
import { SetupError } from '../system/setup-error.js';
import { TAR_NAME } from '../system/tar-members.js';
import { driverProgramSource, drvSource } from './generated.js';
import { fileSource, installedMatching } from './installed.js';
import { PPD_NAME, type PpdSource } from './ppd-source.js';
import { isPyppd, pyppdSource } from './pyppd.js';
import { tarSource } from './tar-source.js';

export interface SourceContext {
  /** Called only for sources that need a stack. */
  sandbox(): Promise<Sandbox>;
  signal?: AbortSignal;
}

/** What a path or a glob of the user's holds; or, after `installed:`, the stack's PPDs whose names match a glob. */
export async function pathSources(given: string, context: SourceContext): Promise<PpdSource[]> {
  const status = statSync(given, { throwIfNoEntry: false });
  if (status && !status.isDirectory()) return [await fileAsSource(resolve(given), context)];
  const sources = status
    ? await findInFiles(new FileTree('/').walk(resolve(given)), context)
    : given.startsWith(INSTALLED)
      ? await installedMatching(await context.sandbox(), given.slice(INSTALLED.length) || '*', context.signal)
      : await globSources(given, context);
  if (sources.length > 0) return sources;
  throw new SetupError(
    status
      ? `${given} holds no .ppd or .ppd.gz file. Check the path.`
      : `There are no PPDs at ${given}. Check the path.`,
  );
}

async function globSources(pattern: string, context: SourceContext): Promise<PpdSource[]> {
  const { glob, isDynamicPattern } = await import('tinyglobby');
  const paths = isDynamicPattern(pattern)
    ? await glob(pattern, { absolute: true, caseSensitiveMatch: false, onlyFiles: false, expandDirectories: false })
    : [];
  const disk = new FileTree('/');
  const files = paths.flatMap((path) => (path.endsWith('/') ? disk.walk(resolve(path)) : path));
  const archives = paths.filter((path) => TAR_NAME.test(path)).map(tarSource);
  return [...archives, ...(await findInFiles(files, context))];
}

// A program is only ever run when it was named itself.
async function findInFiles(files: string[], context: SourceContext): Promise<PpdSource[]> {
  const sources: PpdSource[] = [];
  for (const file of files.filter((each) => !basename(each).startsWith('._'))) {
    if (PPD_NAME.test(file)) sources.push(fileSource(file));
    else if (/\.drv$/i.test(file) || (await isPyppd(file).catch(() => false)))
      sources.push(await fileAsSource(file, context));
  }
  return sources;
}

async function fileAsSource(path: string, { sandbox, signal }: SourceContext): Promise<PpdSource> {
  if (PPD_NAME.test(path)) return fileSource(path);
  if (TAR_NAME.test(path)) return tarSource(path);
  if (/\.drv$/i.test(path)) return drvSource({ sandbox: await sandbox(), path, inputs: withIncludes(path), signal });
  if (await isPyppd(path)) return pyppdSource(path);
  if (!/^(#!|\x7fELF)/.test((await readHead(path, 4)).toString('latin1'))) return fileSource(path);
  return driverProgramSource({ sandbox: await sandbox(), path, inputs: { [basename(path)]: path }, signal });
}

/** A .drv file and the files that it names, as far as they lie in its own folder: it may not fetch the user's others. */
function withIncludes(drv: string): Record<string, string> {
  const folder = dirname(drv);
  const files = new Set([drv]);
  const isInside = (path: string) =>
    existsSync(path) && realpathSync(path).startsWith(join(realpathSync(folder), '/')) && statSync(path).isFile();
  for (const file of files) {
    for (const [, name = ''] of readFileSync(file, 'latin1').matchAll(/#(?:include|po\s+\S+)\s+["<]([^">\n]+)/gi)) {
      const path = resolve(dirname(file), name);
      if (!relative(folder, path).startsWith('..') && isInside(path)) files.add(path);
    }
  }
  return Object.fromEntries([...files].map((file) => [relative(folder, file), file]));
}
