import type { RowPosition } from '../../../picture/picture.js';
import { INKS, type Sheet } from '../../../picture/sheet.js';
import { decodeJpeg, withJpegHeader, type JpegSize } from '../../codecs/jpeg.js';
import { Invalid, Undecodable, type PageHeader } from '../../model.js';
import type { Operation } from './operations.js';

const TABLES_TAG = '008000030000';
const TABLES_END = 6 + 3 * 64 * 4;
/** The inverse of the colour conversion, by rows: red is the first channel, and green and blue are taken from it. */
const MATRIX = '002000000000000000000000' + '0020000000e0000000000000' + '002000000000000000e00000';
/** The control blocks that are known, with their number of channels. */
const CHANNELS: Record<string, number> = {
  [`01802c00000001e0146601000000${MATRIX}`]: 3,
  [`01802c00000005e0000000000000${MATRIX}`]: 1,
};
const [JPEG_STRIP, STRIP_HEADER] = [0x9021, 6];
const MAX_STRIP_HEIGHT = 256;

/** HP's JetReady, of the Color LaserJet 3500 to 3600: a page in strips of JPEG that share one set of tables. */
export class JetReadyImage {
  readonly header: PageHeader;
  private readonly strip: JpegSize;
  private readonly height: number;
  private readonly tables: number[][];
  private row = 0;
  /** Most strips of a page are blank, and all of those are the same bytes. */
  private blank?: Buffer;

  constructor(
    begin: Operation,
    private readonly sheet: Sheet,
    private readonly corner: RowPosition,
  ) {
    const { data } = begin;
    const channels = CHANNELS[data.toString('hex', TABLES_END)];
    if (!channels || data.toString('hex', 0, 6) !== TABLES_TAG)
      throw new Undecodable('JetReady without JPEG, or with other colours, is not decoded');
    this.tables = [0, 1, 2].map((table) =>
      Array.from({ length: 64 }, (_, at) => data.readUInt32LE(6 + (table * 64 + at) * 4)),
    );
    if (this.tables.flat().some((step) => step > 255))
      throw new Undecodable('a quantization step over 255 is not decoded');
    this.strip = { width: begin.number('SourceWidth'), height: begin.number('VUStripHeight'), channels };
    if (this.strip.height > MAX_STRIP_HEIGHT || this.strip.width > 0xffff)
      throw new Undecodable('a strip is too large');
    this.height = begin.number('SourceHeight');
    this.header = { bits: 8, channels, colourSpace: channels === 1 ? 'Gray' : 'RGB' };
  }

  /** The rows that were announced and not sent. */
  get missingRows(): number {
    return Math.max(0, this.height - this.row);
  }

  async read(operation: Operation): Promise<void> {
    const { strip, corner, sheet } = this;
    const { width, height, channels } = strip;
    const { data } = operation;
    if (data.readUInt16LE(0) !== JPEG_STRIP) throw new Undecodable('a strip that is not JPEG is not decoded');
    if (data.readUInt32LE(2) !== data.length - STRIP_HEADER) throw new Invalid('a strip misstates its length');
    const top = this.row;
    if (operation.number('StartLine') !== top || operation.number('BlockHeight') !== height || top >= this.height)
      throw new Invalid("an image's strips are out of order");
    this.row += height;
    if (this.blank?.equals(data)) return;
    const samples = await decodeJpeg(withJpegHeader(data.subarray(STRIP_HEADER), strip, this.tables), strip);
    if (channels === 3) toRgb(samples);
    if (samples.equals(Buffer.alloc(samples.length, channels === 3 ? 255 : 0))) return void (this.blank = data);
    for (let row = 0; row < height; row++) {
      const place = { ...corner, y: corner.y + (top + row) * corner.dotHeight };
      const line = samples.subarray(row * width * channels, (row + 1) * width * channels);
      if (channels === 3) sheet.addRgb(line, width, place);
      else sheet.addSamples(line, { count: width }, place, INKS.black);
    }
  }
}

/** The channels are R / 2, (R - G) / 2 + 128 and (R - B) / 2 + 128. */
function toRgb(samples: Buffer): void {
  const rgb = new Uint8ClampedArray(samples.buffer, samples.byteOffset, samples.length);
  for (let at = 0; at < rgb.length; at += 3) {
    const red = (rgb[at] as number) * 2;
    rgb[at] = red;
    rgb[at + 1] = red + 256 - (rgb[at + 1] as number) * 2;
    rgb[at + 2] = red + 256 - (rgb[at + 2] as number) * 2;
  }
}
