import { accessSync, constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { DEFAULT_DOC_TYPES, type DocTypeName } from '../model/doc-types.js';
import { archiveFiles } from '../system/archives/archive-files.js';
import { TAR_NAME } from '../system/archives/tar-members.js';
import { byBytes } from '../system/byte-order.js';
import { danglingLink, decodedPath, diskPath, listFolder, openablePath, statPath } from '../system/file-names.js';
import { readHead } from '../system/read-head.js';
import type { Scratch } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { DocumentFilter } from './document-filter.js';
import { HEAD_BYTES } from './types.js';

const ARCHIVE_LIMITS = { memberBytes: 2 ** 29, totalBytes: 2 ** 32 };
const MAX_HTML_BYTES = 2 ** 20;

/**
 * The files to print, by name and sorted: files as given, and those of `types` in folders and archives. `note` is told
 * of the other printable files there.
 */
export async function findDocuments(
  paths: readonly string[],
  scratch: Scratch,
  types: readonly DocTypeName[] = DEFAULT_DOC_TYPES,
  note?: (text: string) => void,
): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  const filters: DocumentFilter[] = [];
  for (const given of paths) {
    const filter = new DocumentFilter(given, types);
    filters.push(filter);
    const files = await filesAt(decodedPath(resolve(given)), filter, scratch).catch((error: unknown) => {
      if (error instanceof SetupError) throw error;
      throw new SetupError(`Cannot read the documents at ${given}: ${messageOf(error)}. Check the path.`);
    });
    if (files.length === 0) throw new SetupError(filter.describeEmpty());
    for (const file of files) {
      const name = basename(file).normalize('NFC');
      const other = found.get(name) ?? file;
      if (other !== file) throw new SetupError(`${other} and ${file} would share one digest file. Rename one of them.`);
      found.set(name, file);
    }
  }
  for (const filter of filters) {
    const text = filter.describeLeftOut(found);
    if (text) note?.(text);
  }
  return new Map([...found].sort(([a], [b]) => byBytes(a, b)));
}

async function filesAt(path: string, filter: DocumentFilter, scratch: Scratch): Promise<string[]> {
  if (statPath(path)?.isDirectory()) return filesInFolder(path, filter);
  const given = await openableDocument(path);
  accessSync(given, constants.R_OK);
  return TAR_NAME.test(path) ? filesInArchive(given, filter, scratch) : [given];
}

async function filesInFolder(folder: string, filter: DocumentFilter): Promise<string[]> {
  accessSync(diskPath(folder), constants.R_OK);
  const files: string[] = [];
  for (const { name, kind } of listFolder(folder).filter((entry) => entry.kind !== 'folder')) {
    const path = join(folder, name);
    // Reading a named pipe would block.
    const read = async (length: number) =>
      kind === 'file' ? readHead(diskPath(path), length).catch(() => undefined) : undefined;
    if (filter.choose(name, await read(HEAD_BYTES))) files.push(await openableDocument(path));
    else if (/\.html$/i.test(name)) filter.noteHtml((await read(MAX_HTML_BYTES))?.toString() ?? '');
  }
  return files;
}

async function filesInArchive(archive: string, filter: DocumentFilter, scratch: Scratch): Promise<string[]> {
  const files: string[] = [];
  // Where the name is enough, no other member is read, so none can stop the run by its size or as a broken link.
  const isWanted = (path: string) => filter.needsContent || filter.choose(basename(path));
  for await (const { path, data } of archiveFiles(archive, isWanted, ARCHIVE_LIMITS)) {
    if (!filter.choose(basename(path), data.subarray(0, HEAD_BYTES))) continue;
    const file = join(await scratch.folder('document'), basename(path));
    await writeFile(file, data);
    files.push(file);
  }
  return files;
}

async function openableDocument(path: string): Promise<string> {
  const dangling = danglingLink(path);
  if (dangling) throw new SetupError(`Cannot read the document ${path}: ${dangling}. Fix or remove the link.`);
  return openablePath(path);
}
