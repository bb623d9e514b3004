import { posix } from 'node:path';
import { archiveFiles } from '../system/archives/archive-files.js';
import { fileKind, KIND_BYTES } from '../system/archives/file-kind.js';
import { hashOfFile } from '../system/content-hash.js';
import { isSidecar } from '../system/file-names.js';
import { cacheFolder } from '../system/folders.js';
import { readHead } from '../system/read-head.js';
import { SetupError } from '../system/setup-error.js';
import { extractedSource, type Extraction } from './extracted.js';
import { ARCHIVE_LIMITS, generatedName, PPD_NAME, prefixFor, type PpdSource } from './ppd-source.js';
import { extractPyppd, isPyppdScript } from './pyppd.js';

const DRIVER_PATH = /\/cups\/driver\/[^/]+$/;
/** In an id, between the path of a pyppd archive and the path of a PPD in it. No member's path has it. */
const INSIDE = '//';

/** The PPDs in a tar, zip or .deb file. */
export function archiveSource(file: string, origin = file): PpdSource {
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
export function requirePpds(source: PpdSource): PpdSource {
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
