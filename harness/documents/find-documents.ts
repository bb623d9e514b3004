import { accessSync, constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { archiveFiles } from '../system/archive-files.js';
import { byBytes } from '../system/byte-order.js';
import { danglingLink, decodedPath, diskPath, listFolder, openablePath, statPath } from '../system/file-names.js';
import type { Scratch } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { TAR_NAME } from '../system/tar-members.js';
import { recogniseDocument } from './types.js';

const ARCHIVE_LIMITS = { memberBytes: 2 ** 29, totalBytes: 2 ** 32 };

/** The files to print, by name and sorted: files as given, and the PDFs in folders and archives. */
export async function findDocuments(paths: readonly string[], scratch: Scratch): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (const given of paths) {
    const files = await filesAt(decodedPath(resolve(given)), scratch).catch((error: unknown) => {
      if (error instanceof SetupError) throw error;
      throw new SetupError(`Cannot read the documents at ${given}: ${messageOf(error)}. Check the path.`);
    });
    if (files.length === 0) throw new SetupError(`${given} holds no PDF. Check the path.`);
    for (const file of files) {
      const name = basename(file).normalize('NFC');
      const other = found.get(name) ?? file;
      if (other !== file) throw new SetupError(`${other} and ${file} would share one digest file. Rename one of them.`);
      found.set(name, file);
    }
  }
  return new Map([...found].sort(([a], [b]) => byBytes(a, b)));
}

function isDocument(path: string): boolean {
  return recogniseDocument(path) !== undefined;
}

async function filesAt(path: string, scratch: Scratch): Promise<string[]> {
  if (statPath(path)?.isDirectory()) {
    accessSync(diskPath(path), constants.R_OK);
    const entries = listFolder(path).filter(({ name, kind }) => isDocument(name) && kind !== 'folder');
    return Promise.all(entries.map(({ name }) => openableDocument(join(path, name))));
  }
  const given = await openableDocument(path);
  accessSync(given, constants.R_OK);
  if (!TAR_NAME.test(path)) return [given];
  const files: string[] = [];
  for await (const member of archiveFiles(given, isDocument, ARCHIVE_LIMITS)) {
    const file = join(await scratch.folder('document'), basename(member.path));
    await writeFile(file, member.data);
    files.push(file);
  }
  return files;
}

async function openableDocument(path: string): Promise<string> {
  const dangling = danglingLink(path);
  if (dangling) throw new SetupError(`Cannot read the document ${path}: ${dangling}. Fix or remove the link.`);
  return openablePath(path);
}
