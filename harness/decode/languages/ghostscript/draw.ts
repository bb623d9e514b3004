import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { BAND_ROWS, packRgbBand } from '../../../picture/detail.js';
import { Undrawable, type Detail, type Picture } from '../../../picture/picture.js';
import { MAX_WANTED_PIXELS } from '../../../picture/sheet.js';
import { messageOf, SetupError } from '../../../system/setup-error.js';
import type { DecodeContext } from '../../decoder.js';
import { Undecodable } from '../../model.js';

export type Pixels = Pick<Picture, 'width' | 'height' | 'rgb' | 'detail'>;

const FLAGS = [
  ...['-q', '-dSAFER', '-dBATCH', '-dNOPAUSE', '-sDEVICE=ppmraw', '-sOutputFile=-'],
  ...['-d.IgnoreNumCopies=true', '-dMaxBitmap=100000000'],
  // Otherwise the stack's own default would be the paper of a job that names none.
  '-sPAPERSIZE=letter',
];
const ANTI_ALIASING = ['-dTextAlphaBits=4', '-dGraphicsAlphaBits=4'];
const DETAIL_DPI = 300;
/** In the picture: a little more than A3. */
const LARGE_FORMAT_PIXELS = 5_000_000;
const PPM_HEADER = /P6\n#[^\n]*\n(\d+) (\d+)\n255\n/;
const MAX_PIXELS = 16_000_000;
const MAX_TEXT = 1 << 24;

/** Runs Ghostscript in a folder with `files`. Yields each page, preceded by the text written before it. */
export async function* draw(
  { ghostscript, folder, detail, dpi }: DecodeContext,
  words: string[],
  files: Record<string, string | Iterable<Buffer>>,
): AsyncGenerator<Pixels | string> {
  if (!ghostscript) throw new Undecodable('there is no Ghostscript to draw it with');
  const own = await mkdtemp(join(folder, 'draw-'));
  try {
    for (const [name, content] of Object.entries(files)) await writeFile(join(own, name), content);
    const inputs = Object.fromEntries(Object.keys(files).map((name) => [name, join(own, name)]));
    const output = ghostscript([...FLAGS, ...ANTI_ALIASING, ...words], inputs);
    const parts = split(output, (width, height) => pictureReader(width, height, dpi));
    const rest = words.filter((word) => !/^-r\d/.test(word));
    yield* detail === 'all' ? addDetail(parts, (flags) => ghostscript([...FLAGS, ...flags, ...rest], inputs)) : parts;
  } finally {
    await rm(own, { recursive: true, force: true });
  }
}

/** Adds each page's detail from a second run of Ghostscript, up to the first large page, which could take minutes. */
async function* addDetail(
  parts: AsyncIterable<Pixels | string>,
  run: (flags: string[]) => AsyncIterable<Buffer>,
): AsyncGenerator<Pixels | string> {
  let second: AsyncGenerator<Detail | string> | undefined;
  let tooLarge = false;
  try {
    for await (const part of parts) {
      tooLarge ||= typeof part !== 'string' && part.width * part.height >= LARGE_FORMAT_PIXELS;
      if (typeof part === 'string' || tooLarge) {
        yield part;
        continue;
      }
      second ??= split(run([`-r${DETAIL_DPI}`]), detailReader);
      let next = await second.next();
      while (typeof next.value === 'string') next = await second.next();
      if (next.done) throw new Undecodable('Ghostscript draws fewer pages from it at a higher resolution');
      yield { ...part, detail: next.value };
    }
  } finally {
    await second?.return(undefined);
  }
}

/** Collects one page: `take` is called whenever `buffer` is full, and returns the page once it is complete. */
interface PageReader<T> {
  buffer: Uint8Array;
  take(): T | undefined;
}

function pictureReader(width: number, height: number, wantedDpi?: number): PageReader<Pixels> {
  if (width * height > (wantedDpi ? MAX_WANTED_PIXELS : MAX_PIXELS))
    throw new Undecodable(`a page is too large to draw${wantedDpi ? ` at ${wantedDpi} dpi` : ''}`);
  const rgb = new Uint8Array(width * height * 3);
  return { buffer: rgb, take: () => ({ width, height, rgb }) };
}

function detailReader(width: number, height: number): PageReader<Detail> {
  const bands: Uint8Array[][] = [];
  const whole = new Uint8Array(width * 3 * BAND_ROWS);
  const rowsLeft = () => Math.min(BAND_ROWS, height - bands.length * BAND_ROWS);
  return {
    get buffer() {
      return whole.subarray(0, rowsLeft() * width * 3);
    },
    take() {
      const rows = Array.from({ length: rowsLeft() }, (_, y) => whole.subarray(y * width * 3));
      bands.push(packRgbBand(rows, width));
      return rowsLeft() > 0
        ? undefined
        : { dpi: DETAIL_DPI, width, dot: { width: 1, height: 1 }, redrawn: true, bands };
    },
  };
}

async function* split<T>(
  output: AsyncIterable<Buffer>,
  readerOf: (width: number, height: number) => PageReader<T>,
): AsyncGenerator<T | string> {
  let [text, searched, filled, pages] = ['', 0, 0, 0];
  let reader: PageReader<T> | undefined;
  try {
    for await (let chunk of output) {
      while (chunk.length > 0) {
        if (!reader) {
          text += chunk.toString('latin1');
          const header = PPM_HEADER.exec(text.slice(searched));
          if (!header) {
            if (text.length > MAX_TEXT) throw new Undecodable('it writes too many messages');
            searched = Math.max(0, text.length - 256);
            break;
          }
          reader = readerOf(Number(header[1]), Number(header[2]));
          yield text.slice(0, searched + header.index);
          chunk = chunk.subarray(chunk.length - (text.length - searched - header.index - header[0].length));
          [text, searched] = ['', 0];
        }
        const copied = chunk.copy(reader.buffer, filled);
        chunk = chunk.subarray(copied);
        if ((filled += copied) < reader.buffer.length) break;
        filled = 0;
        const page = reader.take();
        if (!page) continue;
        yield page;
        pages++;
        reader = undefined;
      }
    }
  } catch (error) {
    if (error instanceof SetupError || error instanceof Undecodable || error instanceof Undrawable) throw error;
    if (error instanceof Error && error.name === 'AbortError') throw error;
    yield text;
    throw new Undecodable(`Ghostscript failed: ${messageOf(error).split('\n').at(-1)}`);
  }
  yield text;
  if (reader) throw new Undecodable('Ghostscript stopped in the middle of a page');
  if (pages === 0) throw new Undecodable('Ghostscript draws no page from it');
}
