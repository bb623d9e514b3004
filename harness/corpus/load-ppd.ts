import { realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { parsePpd, type IncludedFile, type Ppd } from '../ppd/index.js';
import { fileKind } from '../system/archives/file-kind.js';
import { danglingLink, diskPath } from '../system/file-names.js';
import { hasCode, messageOf, SetupError } from '../system/setup-error.js';
import { notPpdMessage } from './identify.js';
import { MAX_PPD_BYTES } from './ppd-source.js';
import { readPpdBytes } from './read-ppd-file.js';

/** Reads a PPD file with what it includes. Only a file that cannot be opened or is of another format throws; see `problems` for the rest. */
export function loadPpd(file: string): Ppd {
  let data: Buffer;
  try {
    data = readPlainFile(file);
  } catch (error) {
    const reason = danglingLink(file) ?? (hasCode(error, 'ENOENT') ? 'there is no such file' : messageOf(error));
    throw new SetupError(`Cannot read the PPD ${file}: ${reason}. Name a PPD file, plain or gzipped.`);
  }
  if (fileKind(data)) throw new SetupError(`Cannot read the PPD ${file}: ${notPpdMessage(data)}.`);
  return parsePpd(data, { file, maxBytes: MAX_PPD_BYTES, include: (name, from) => included(file, name, from) });
}

/** A PPD is untrusted, so it may include nothing outside its own folder. */
function included(top: string, name: string, from: string): IncludedFile | undefined {
  const path = resolve(dirname(from), name);
  if (!statSync(path, { throwIfNoEntry: false })) return undefined;
  const real = realpathSync(path);
  if (real === realpathSync(top)) return { file: top, data: readPlainFile(top) };
  const inside = relative(realpathSync(dirname(top)), real);
  if (inside.split('/')[0] === '..') throw new Error("it is outside the PPD's folder");
  return { file: join(dirname(top), inside), data: readPlainFile(real) };
}

function readPlainFile(file: string): Buffer {
  if (!statSync(diskPath(file)).isFile()) throw new Error('it is not a regular file');
  return readPpdBytes(diskPath(file));
}
