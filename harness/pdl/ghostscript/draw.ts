import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, SetupError } from '../../system/setup-error.js';
import type { DecodeContext } from '../decoder.js';
import { Undecodable, type Picture } from '../model.js';

export type Pixels = Pick<Picture, 'width' | 'height' | 'rgb'>;

const FLAGS = [
  ...['-q', '-dSAFER', '-dBATCH', '-dNOPAUSE', '-sDEVICE=ppmraw', '-sOutputFile=-'],
  ...['-dTextAlphaBits=4', '-dGraphicsAlphaBits=4', '-d.IgnoreNumCopies=true', '-dMaxBitmap=100000000'],
  // Otherwise the stack's own default would be the paper of a job that names none.
  '-sPAPERSIZE=letter',
];
const PPM_HEADER = /P6\n#[^\n]*\n(\d+) (\d+)\n255\n/;
const MAX_PIXELS = 16_000_000;
const MAX_TEXT = 1 << 24;

/** Runs Ghostscript among `files`, and gives in order the pages that it draws and the text that comes before each. */
export async function* draw(
  { ghostscript, folder }: DecodeContext,
  words: string[],
  files: Record<string, string | Iterable<Buffer>>,
): AsyncGenerator<Pixels | string> {
  if (!ghostscript) throw new Undecodable('there is no Ghostscript to draw it with');
  const own = await mkdtemp(join(folder, 'draw-'));
  try {
    for (const [name, content] of Object.entries(files)) await writeFile(join(own, name), content);
    const inputs = Object.fromEntries(Object.keys(files).map((name) => [name, join(own, name)]));
    yield* split(ghostscript([...FLAGS, ...words], inputs));
  } finally {
    await rm(own, { recursive: true, force: true });
  }
}

async function* split(output: AsyncIterable<Buffer>): AsyncGenerator<Pixels | string> {
  let [text, searched, filled, pages] = ['', 0, 0, 0];
  let page: Pixels | undefined;
  try {
    for await (let chunk of output) {
      while (chunk.length > 0) {
        if (!page) {
          text += chunk.toString('latin1');
          const header = PPM_HEADER.exec(text.slice(searched));
          if (!header) {
            if (text.length > MAX_TEXT) throw new Undecodable('it writes messages without end');
            searched = Math.max(0, text.length - 256);
            break;
          }
          const [width, height] = [Number(header[1]), Number(header[2])];
          if (width * height > MAX_PIXELS) throw new Undecodable('a page is too large to draw');
          yield text.slice(0, searched + header.index);
          chunk = chunk.subarray(chunk.length - (text.length - searched - header.index - header[0].length));
          page = { width, height, rgb: new Uint8Array(width * height * 3) };
          [text, searched, filled] = ['', 0, 0];
        }
        const copied = chunk.copy(page.rgb, filled);
        chunk = chunk.subarray(copied);
        if ((filled += copied) < page.rgb.length) break;
        yield page;
        pages++;
        page = undefined;
      }
    }
  } catch (error) {
    if (error instanceof SetupError || error instanceof Undecodable) throw error;
    if (error instanceof Error && error.name === 'AbortError') throw error;
    throw new Undecodable(`Ghostscript failed: ${messageOf(error).split('\n').at(-1)}`);
  }
  yield text;
  if (page) throw new Undecodable('Ghostscript stopped in the middle of a page');
  if (pages === 0) throw new Undecodable('Ghostscript draws no page from it');
}
