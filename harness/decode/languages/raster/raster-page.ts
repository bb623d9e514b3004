import { PAGE_LIMITS, type Ink, type RowPosition } from '../../../picture/picture.js';
import { Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, LIMITS, Undecodable, type Equivalences, type Page, type PageHeader } from '../../model.js';
import type { ColourSpace } from './colour-spaces.js';
import { compressedLines, plainLines } from './raster-lines.js';

export const EQUIVALENCES = {
  lines: {
    name: 'the lines, their runs or their padding',
    reason: 'They give the same dots, and a reader skips the bits that belong to no dot.',
  },
  afterText: { name: 'what follows the end of a text field', reason: 'A reader stops at the first NUL.' },
} satisfies Equivalences;

export interface RasterPage extends Required<Pick<PageHeader, 'dots' | 'resolution' | 'bits'>> {
  paper: PageHeader['paper'];
  /** Of the first dot from the paper's top left corner, in points. */
  origin: { x: number; y: number };
  space: ColourSpace;
  order: 'chunky' | 'banded' | 'planar';
  pixelBits: number;
  lineBytes: number;
  littleEndian: boolean;
  compressed: boolean;
  /** PWG 5102.4 allows less than CUPS does. */
  isPwg?: boolean;
}

export function readPage(input: ByteReader, job: JobBuilder, page: RasterPage): Page {
  const { dots, resolution, paper, origin, space, bits, lineBytes } = page;
  checkSizes(page);
  const [dotWidth, dotHeight] = [72 / resolution.x, 72 / resolution.y];
  const sheet = job.sheet(paper ?? { width: dots.width * dotWidth, height: dots.height * dotHeight });
  const draw = channelPainter(sheet, page);
  const planar = page.order === 'planar';
  const count = dots.height * (planar ? space.inks.length : 1);
  const unit = Math.ceil((page.order === 'chunky' ? page.pixelBits : bits) / 8);
  const onFill = (offset: number) => {
    if (page.isPwg) throw new Invalid('PWG raster has no run code 0x80', offset);
    job.uses('run code 0x80');
  };
  const start = input.position;
  const lines = page.compressed
    ? compressedLines(input, lineBytes, count, { unit, paper: space.light ? 255 : 0, onFill })
    : plainLines(input, lineBytes, count);
  let index = 0;
  for (const [line, times] of lines) {
    // A run may continue from the end of one plane into the next.
    for (const end = index + times; index < end;) {
      const [plane, row] = [Math.floor(index / dots.height), index % dots.height];
      const rows = Math.min(end - index, dots.height - row);
      const place = { x: origin.x, y: origin.y + row * dotHeight, dotWidth, dotHeight: rows * dotHeight, rows };
      space.inks.forEach((ink, channel) => {
        if (!planar || channel === plane) draw(line, channel, place, ink);
      });
      index += rows;
    }
  }
  job.account(EQUIVALENCES.lines, start);
  const colour = { bits, channels: space.inks.length, colourSpace: space.name };
  return { ...(paper && { paper }), dots, resolution, ...colour, picture: sheet.finish() };
}

function checkSizes({ dots, resolution, bits, pixelBits, lineBytes, order, space, isPwg }: RasterPage): void {
  const channels = space.inks.length;
  const chunky = order === 'chunky';
  const least = Math.ceil((dots.width * (chunky ? pixelBits : bits)) / 8) * (order === 'banded' ? channels : 1);
  const isValid =
    [1, 2, 4, 8, 16].includes(bits) &&
    (!chunky || (pixelBits >= bits * channels && pixelBits % bits === 0)) &&
    Math.min(dots.width, dots.height, resolution.x, resolution.y) > 0 &&
    lineBytes >= least;
  if (!isValid) throw new Invalid('the sizes in a page header contradict each other');
  if (isPwg && !(chunky && pixelBits === bits * channels && lineBytes === least))
    throw new Invalid('PWG raster must have chunky pixels, with no padding but to a whole byte at the end of a line');
  if (lineBytes > LIMITS.rowBytes || lineBytes * dots.height > PAGE_LIMITS.dots)
    throw new Undecodable(`a page of ${dots.width} × ${dots.height} dots is outside the limits`);
}

function channelPainter(sheet: Sheet, page: RasterPage) {
  const { bits, order, pixelBits, littleEndian } = page;
  const { light, inks } = page.space;
  const count = page.dots.width;
  const step = order === 'chunky' ? pixelBits : bits;
  const samples = new Uint8Array(bits < 8 ? count : 0);
  const most = 2 ** bits - 1;
  // Colours that do not fill their pixel are in its low bits.
  const padding = order === 'chunky' && bits < 8 ? pixelBits - bits * inks.length : 0;
  const channelBits = { chunky: bits, banded: Math.floor(page.lineBytes / inks.length) * 8, planar: 0 }[order];

  return (line: Buffer, channel: number, place: RowPosition, ink: Ink): void => {
    const first = padding + channel * channelBits;
    if (bits >= 8) {
      const offset = first / 8 + (bits === 16 && littleEndian ? 1 : 0);
      sheet.addSamples(line, { count, offset, stride: step / 8, light }, place, ink);
      const low = { count, offset: offset + (littleEndian ? -1 : 1), stride: step / 8, light };
      if (bits === 16) sheet.addUnseen(line, low, place, channel);
    } else if (step === 1 && !light) {
      sheet.addBits(line.subarray(first / 8), count, place, ink);
    } else {
      for (let dot = 0, at = first, scale = 255 / most; dot < count; dot++, at += step)
        samples[dot] = (((line[at >> 3] as number) >> (8 - bits - (at & 7))) & most) * scale;
      sheet.addSamples(samples, { count, light }, place, ink);
    }
  };
}
