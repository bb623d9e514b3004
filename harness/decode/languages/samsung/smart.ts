// SMART, the language of Samsung's early lasers: `$PJL` lines around bands. It has no public specification, and is read
// as Ghostscript's gdi device writes it.
import { INKS } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable } from '../../model.js';
import { paperOf } from '../../readers/pcl-papers.js';
import { decodeText } from '../../setting-text.js';
import { BAND_DATA, checkBandSize, drawBitmap } from './bitmap.js';
import { ALIGNMENT, unpackRunLength } from './compression.js';

const PREFIX = Buffer.from('$PJL ');
const LINE = /^\$PJL (\w+) *=? *([ -~]*)\r?\n/;
const MAX_LINE = 256;
const BAND_HEADER_BYTES = 8;
const RUN_LENGTH = 6;
/** In points: the corner of the printable area, as the gdi device assumes it. */
const ORIGIN = { x: 14.4, y: 18 };

export const SMART: Decoder = {
  language: 'SMART',
  equivalences: { data: BAND_DATA },
  unknownToFormat1: /^SMART band$/,
  recognises: (head, entered) => entered === 'SMART' && head.subarray(0, PREFIX.length).equals(PREFIX),
  decode(input, job) {
    const values = new Map<string, string>();
    let page: ReturnType<typeof readBitmap> | undefined;
    while (!input.atEnd && !input.atWrapper()) {
      const [line, name = '', value = ''] = LINE.exec(input.peek(MAX_LINE).toString('latin1')) ?? [];
      if (!line && input.find(Buffer.from('\n')) === input.size) throw input.cut();
      if (!line) throw new Undecodable(`there is no $PJL line at byte ${input.position}`);
      input.bytes(line.length);
      job.setting(`$PJL ${name}`, decodeText(value));
      values.set(name, value);
      if (name === 'BITMAP') {
        if (page) throw new Invalid('a page has two bitmaps');
        page = readBitmap(input, job, values);
      } else if (name === 'PRINT' && page) {
        job.page({ ...page, bits: 1, channels: 1, copies: Number(values.get('COPIES')) || undefined });
        page = undefined;
      }
    }
    if (page) throw new Invalid('the last bitmap is not printed');
  },
};

function readBitmap(input: ByteReader, job: JobBuilder, values: Map<string, string>) {
  const paper = paperOf({ name: values.get('PAGE')?.split(' ')[0] });
  const dpi = Number(values.get('RESOLUTION'));
  if (!paper || !(dpi > 0)) throw new Undecodable('a bitmap has no known paper and resolution');
  const sheet = job.sheet(paper);
  const dot = 72 / dpi;
  for (let last = -1, format = ''; !input.startsWith(PREFIX);) {
    const start = input.position;
    const band = input.bytes(input.bytes(4).readUInt32BE());
    const [number, height, width] = [band.readUInt16BE(0), band.readUInt16BE(4), band.readUInt16BE(6)];
    if (band[2] !== RUN_LENGTH) throw new Undecodable(`the compression ${band[2]} is not decoded`);
    if (band[3] !== 0) throw new Undecodable('a band with a left offset is not decoded');
    if (number <= last) throw new Invalid(`band ${number} is out of order`, start);
    checkBandSize({ width, height });
    if (format !== `${width} ${height}`) {
      job.setting('SMART band width', width);
      job.setting('SMART band height', height);
    }
    [last, format] = [number, `${width} ${height}`];
    // The gdi device sends blank bands too, so their headers do not follow from the picture.
    job.account(BAND_DATA, start, start + 4);
    job.account(BAND_DATA, start + 4 + BAND_HEADER_BYTES);
    if (band.length % ALIGNMENT) job.uses('SMART band', 'not padded');
    const bits = unpackRunLength(band.subarray(BAND_HEADER_BYTES), Math.ceil(width / 8) * height);
    const place = { x: ORIGIN.x, y: ORIGIN.y + number * height * dot, dotWidth: dot, dotHeight: dot };
    drawBitmap(sheet, bits, height, place, INKS.black);
  }
  return { paper, resolution: { x: dpi, y: dpi }, picture: sheet.finish() };
}
