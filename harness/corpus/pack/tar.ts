import { hasGzipName } from '../../system/archives/gzip.js';
import { TAR_END, tarHeader, tarPadding } from '../../system/archives/tar-format.js';
import { writeAtomically } from '../../system/atomic-write.js';
import { byBytes } from '../../system/byte-order.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { PPD_NAME } from '../ppd-source.js';
import { bytesToCopy } from '../read-ppd-file.js';
import { compress } from './compress.js';

/** Writes a tar.xz of the folder `ppds_<set>/`. Its bytes depend on the files' names and contents alone. */
export async function packTar(
  files: ReadonlyMap<string, string>,
  set: string,
  output: string,
  signal?: AbortSignal,
): Promise<void> {
  const sorted = [...files].sort(([a], [b]) => byBytes(a, b));
  for (const [name] of sorted.filter(([name]) => !PPD_NAME.test(name))) {
    throw new SetupError(`${name} would not be found in ${output} again. Give it a name that ends in .ppd or .ppd.gz.`);
  }
  // Gzipped files do not shrink again, so a hard search for matches in them only costs time.
  const preset = sorted.every(([name]) => hasGzipName(name)) ? 0 : 6;
  await writeAtomically(output, await compress(tarBlocks(sorted, `ppds_${set}/`), preset, signal));
}

function* tarBlocks(files: [string, string][], folder: string): Generator<Buffer> {
  yield header(folder, 'Directory', 0);
  for (const [name, file] of files) {
    const data = read(name, file);
    yield Buffer.concat([header(folder + name, 'File', data.length), data, tarPadding(data.length)]);
  }
  yield TAR_END;
}

function header(path: string, type: 'File' | 'Directory', size: number): Buffer {
  const mode = type === 'File' ? 0o644 : 0o755;
  return tarHeader({ path, type, size, mode, uid: 0, gid: 0, mtime: new Date(0) });
}

function read(name: string, file: string): Buffer {
  try {
    return bytesToCopy(name, file);
  } catch (error) {
    throw new SetupError(`Cannot pack ${name}: ${messageOf(error)}. Fix that file or leave it out.`);
  }
}
