import { chmod, stat } from 'node:fs/promises';
import { parsePpd, type Ppd } from '../../ppd/index.js';
import { writeAtomically } from '../../system/atomic-write.js';
import { byBytes } from '../../system/byte-order.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { readPpdBytes } from '../read-ppd-file.js';
import { compress } from './compress.js';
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

const CODES = 'cs da de el en es fi fr hu it ja ko nl no pl pt ru sk sv tr zh'.split(' ');
const IN_ENGLISH = new Intl.DisplayNames('en', { type: 'language' });
const LANGUAGE_CODES = new Map([
  ...CODES.map((code) => [IN_ENGLISH.of(code)?.toLowerCase(), code] as const),
  ['simplified chinese', 'zh_CN'],
  ['traditional chinese', 'zh_TW'],
]);

/** CUPS stops reading a driver's list at a line whose maker or model is empty, or too long for its buffers. */
const FIELD_BYTES = { name: 127, deviceId: 255 };

/** What a driver program's `list` says of a PPD: a line for each device that it is for. */
function listLines(uri: string, ppd: Ppd): string[] {
  const name = (...keywords: string[]) =>
    keywords.map((keyword) => field(ppd.value(keyword) ?? '', FIELD_BYTES.name)).find(Boolean) ?? 'Unknown';
  const language = LANGUAGE_CODES.get(name('LanguageVersion').toLowerCase()) ?? 'en';
  const start = `"${uri}" ${language} "${name('Manufacturer')}" "${name('NickName', 'ModelName')}"`;
  const ids = new Set(ppd.all('1284DeviceID').map(({ value }) => field(value, FIELD_BYTES.deviceId)));
  return [...(ids.size > 0 ? ids : [''])].map((id) => `${start} "${id}"`);
}

function field(text: string, maxBytes: number): string {
  const line = text.replace(/["\0-\x20]+/g, ' ').trim();
  return line.slice(0, new TextEncoder().encodeInto(line, new Uint8Array(maxBytes)).read);
}
