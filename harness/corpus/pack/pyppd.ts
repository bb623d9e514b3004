import { chmod, stat } from 'node:fs/promises';
import { parsePpd } from '../../ppd/index.js';
import { writeAtomically } from '../../system/atomic-write.js';
import { byBytes } from '../../system/byte-order.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { readPpdBytes } from '../read-ppd-file.js';
import { compress } from './compress.js';
import { listLines } from './list-lines.js';
import { pyppdScript } from './pyppd-script.js';

const PRESET = 6;

/** Writes a driver program in pyppd's format, which CUPS can `list` and `cat`. Its bytes depend on the PPDs alone. */
export async function packPyppd(
  files: ReadonlyMap<string, string>,
  output: string,
  signal?: AbortSignal,
): Promise<void> {
  const places = new Map<string, [offset: number, length: number, lines: string[]]>();
  function* contents(): Generator<Buffer> {
    let offset = 0;
    for (const [name, file] of [...files].sort(([a], [b]) => byBytes(a, b))) {
      const key = keyFor(name, places);
      const { data, lines } = describe(name, file, key);
      places.set(key, [offset, data.length, lines]);
      offset += data.length;
      yield data;
    }
  }
  const archive = await compress(contents(), PRESET, signal);
  const index = JSON.stringify({ ...Object.fromEntries(places), ARCHIVE: archive.toString('base64') });
  await writeAtomically(output, pyppdScript((await compress([Buffer.from(index)], PRESET, signal)).toString('base64')));
  if ((await stat(output)).isFile()) await chmod(output, 0o755);
}

// The PPDs are stored unpacked, and a quote would end the URI in a line of the list.
function keyFor(name: string, taken: ReadonlyMap<string, unknown>): string {
  const wanted = `0/${name.replace(/\.gz$/i, '').replaceAll('"', '_')}`;
  let key = wanted;
  for (let count = 2; taken.has(key); count++) key = wanted.replace(/(\.ppd)?$/i, `~${count}$1`);
  return key;
}

function describe(name: string, file: string, key: string): { data: Buffer; lines: string[] } {
  try {
    const data = readPpdBytes(file);
    const ppd = parsePpd(data, { file: name });
    if (!ppd.find('PPD-Adobe')) throw new Error('it has no *PPD-Adobe line, so it is no PPD');
    return { data, lines: listLines(key, ppd) };
  } catch (error) {
    throw new SetupError(`Cannot pack ${name}: ${messageOf(error)}. Fix that file or leave it out.`);
  }
}
