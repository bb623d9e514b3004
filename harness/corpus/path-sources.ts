import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, relative, resolve } from 'node:path';
import { IPP_NAME } from '../model/printer-file.js';
import type { Sandbox } from '../stack/sandbox.js';
import { INSTALLED } from '../suite/control.js';
import { archiveFiles } from '../system/archives/archive-files.js';
import { fileKind, KIND_BYTES } from '../system/archives/file-kind.js';
import { TAR_NAME } from '../system/archives/tar-members.js';
import { hashOfFile } from '../system/content-hash.js';
import {
  danglingLink,
  decodedPath,
  diskPath,
  isSidecar,
  openablePath,
  statPath,
  walkFolder,
} from '../system/file-names.js';
import { cacheFolder } from '../system/folders.js';
import { globPaths } from '../system/glob-paths.js';
import { readHead } from '../system/read-head.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { attributesProblem } from './attributes-file.js';
import { extractedSource, type Extraction } from './extracted.js';
import { driverProgramSource, drvSource } from './generated.js';
import { mayBeTar, notPpdMessage, resemblesPpd, unpackedHead } from './identify.js';
import { fileSource, installedMatching } from './installed.js';
import { ARCHIVE_LIMITS, generatedName, PPD_NAME, prefixFor, type PpdSource } from './ppd-source.js';
import { extractPyppd, isPyppd, isPyppdScript, pyppdSource } from './pyppd.js';

const DRV_NAME = /\.drv$/i;

export interface SourceContext {
  /** Called only for sources that need a stack. */
  sandbox(): Promise<Sandbox>;
  signal?: AbortSignal;
  /** Whether the `.ipp` files of driverless printers are selected too. */
  takesAttributes?: boolean;
  note?(text: string): void;
}

/** What a path or a glob of the user's holds; or, after `installed:`, the stack's PPDs whose names match a glob. */
export async function pathSources(given: string, context: SourceContext): Promise<PpdSource[]> {
  const path = decodedPath(resolve(given));
  const dangling = danglingLink(path);
  if (dangling && !PPD_NAME.test(path)) throw new SetupError(`Cannot read ${given}: ${dangling}. Fix the link.`);
  const status = statPath(path);
  if (dangling || (status && !status.isDirectory())) return [await fileAsSource(path, context)];
  const sources = status
    ? await findInFiles(given, walkFolder(path), context)
    : given.startsWith(INSTALLED)
      ? await installedMatching(await context.sandbox(), given.slice(INSTALLED.length) || '*', context.signal)
      : await globSources(given, context);
  if (sources.length > 0) return sources;
  const cause = status
    ? `${given} holds no .ppd or .ppd.gz file${context.takesAttributes ? ', and no .ipp file' : ''}`
    : `There are no PPDs at ${given}`;
  throw new SetupError(`${cause}. Check the path.`);
}

async function globSources(pattern: string, context: SourceContext): Promise<PpdSource[]> {
  const paths = await globPaths(pattern);
  const files = paths.flatMap((path) => (path.endsWith('/') ? walkFolder(resolve(path)) : path));
  // A zip or .deb file is often next to its unpacked PPDs, so it is used only if the glob names that extension.
  const isArchive = (path: string) =>
    TAR_NAME.test(path) || (/\.(zip|deb)$/i.test(path) && /[.{,](zip|deb)\b[^/]*$/i.test(pattern));
  const archives = paths.filter(isArchive).map(async (path) => archiveSource(await openablePath(path), path));
  return [...(await Promise.all(archives)), ...(await findInFiles(pattern, files, context))];
}

// A driver program is run only if it was named directly.
async function findInFiles(given: string, files: string[], context: SourceContext): Promise<PpdSource[]> {
  const sources: PpdSource[] = [];
  for (const path of files.filter((each) => !isSidecar(each))) {
    if (PPD_NAME.test(path)) sources.push(fileSource(await openablePath(path), basename(path), path));
    else if (DRV_NAME.test(path) || (await isPyppd(diskPath(path)).catch(() => false)))
      sources.push(await fileAsSource(path, context));
  }
  const printers = context.takesAttributes ? files.filter((each) => IPP_NAME.test(each) && !isSidecar(each)) : [];
  // Among PPDs, `.ipp` files are left out, so that a suite gains no cases. C++ source files have that suffix too.
  if (sources.length === 0 || /[.{,]ipp\b[^/]*$/i.test(given))
    for (const path of printers) sources.push(await fileAsSource(path, context));
  else if (printers.length > 0)
    context.note?.(
      `${given} has PPDs, so its .ipp files are left out. To print on those too, also name them by a glob that ends in .ipp.`,
    );
  return sources;
}

async function fileAsSource(path: string, { sandbox, signal, takesAttributes }: SourceContext): Promise<PpdSource> {
  const file = await openablePath(path);
  const asPpd = fileSource(file, basename(path), path);
  if (takesAttributes && IPP_NAME.test(path)) return asPpd;
  // A PPD that cannot be read fails as a case of its own.
  if (PPD_NAME.test(path) && !statPath(file)?.isFile()) return asPpd;
  let head: Buffer;
  try {
    head = await readHead(file, KIND_BYTES);
  } catch (error) {
    if (PPD_NAME.test(path)) return asPpd;
    const cause = danglingLink(path) ?? messageOf(error);
    throw new SetupError(`Cannot read ${path}: ${cause}. Check the path and its rights.`);
  }
  const kind = fileKind(head);
  const unpacked = await unpackedHead(file);
  if (kind === 'zip' || kind === 'deb' || fileKind(unpacked) === 'tar') return requirePpds(archiveSource(file, path));
  if (PPD_NAME.test(path)) return asPpd;
  if (DRV_NAME.test(path)) return drvSource({ sandbox: await sandbox(), path, inputs: withIncludes(file), signal });
  if (await isPyppd(file)) return pyppdSource(file, path);
  if (kind === 'script' || kind === 'elf')
    return driverProgramSource({ sandbox: await sandbox(), path, inputs: { [basename(path)]: file }, signal });
  // CUPS decompresses only gzip.
  const content = kind === 'gzip' ? unpacked : head;
  if (resemblesPpd(content)) return asPpd;
  if (TAR_NAME.test(path) && mayBeTar(unpacked)) return requirePpds(archiveSource(file, path));
  if (takesAttributes && !attributesProblem(file))
    throw new SetupError(`${path} holds a printer's IPP attributes. Give it a name that ends in .ipp.`);
  throw new SetupError(`Cannot read PPDs from ${path}: ${notPpdMessage(content)}.`);
}

/** A .drv file and the files that it includes. Only those in its own folder, so that it cannot read the user's others. */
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

const DRIVER_PATH = /\/cups\/driver\/[^/]+$/;
/** In an id, between the path of a pyppd archive and the path of a PPD in it. No member's path has it. */
const INSIDE = '//';

/** The PPDs in a tar, zip or .deb file. */
function archiveSource(file: string, origin = file): PpdSource {
  return extractedSource({
    origin,
    prefix: '',
    folder: async () => cacheFolder('ppds', `archive-${await hashOfFile(file)}`),
    nameOf(id) {
      const [path = '', ...inner] = id.split(INSIDE);
      return inner.length > 0 ? generatedName(prefixFor(path), inner.join(INSIDE)) : posix.basename(path);
    },
    extract: () => extract(file),
  });
}

/** Makes an archive without PPDs an error. For archives that the user named. */
function requirePpds(source: PpdSource): PpdSource {
  async function list() {
    const members = await source.list();
    if (members.length > 0) return members;
    throw new SetupError(
      `${source.origin} holds no .ppd or .ppd.gz file. If it holds another archive, a .drv file or a driver program, unpack it and name that.`,
    );
  }
  return { ...source, list };
}

async function* extract(file: string): Extraction {
  const isDeb = fileKind(await readHead(file, KIND_BYTES)) === 'deb';
  const wanted = (path: string) => !isSidecar(path) && (PPD_NAME.test(path) || (isDeb && DRIVER_PATH.test(path)));
  for await (const { path, data } of archiveFiles(file, wanted, ARCHIVE_LIMITS)) {
    if (PPD_NAME.test(path)) yield { id: path, data };
    else if (isPyppdScript(data)) {
      for await (const inner of extractPyppd(data)) yield { id: path + INSIDE + inner.id, data: inner.data };
    }
  }
}
