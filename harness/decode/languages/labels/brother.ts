// The raster mode of Brother's P-touch and QL printers, which Brother's "Raster Command Reference" specifies. It is
// read as ptouch-driver's rastertoptch and LPrint write it.
import { PackBits } from '../../codecs/packbits.js';
import type { Decoder } from '../../decoder.js';
import { Invalid, Undecodable } from '../../model.js';
import { basic, COMMAND_EQUIVALENCES, extended, NEW_SETTINGS, setting } from '../../readers/command-table.js';
import { MAX_ROW_BYTES } from './bitmap.js';
import { binaryCommands, padding } from './commands.js';
import { LabelPrinter } from './label-printer.js';

/** Bits of ESC i M and ESC i K. */
const [MIRROR, DRAFT, TWO_COLOURS, HIGH_RESOLUTION] = [0x80, 0x01, 0x01, 0x40];
/** Head widths in dots. Up to the first, a head has 180 dpi; from the second, it is a QL's; between them, 360 dpi. */
const [MAX_180_DPI_HEAD, MIN_QL_HEAD] = [128, 720];
const BIT_IMAGE_BYTES = 3;

class BrotherPrinter extends LabelPrinter {
  compressed = false;
  mode = 0;
  advancedMode = 0;
  /** How older models select the high resolution. */
  hasFineFeed = false;
  tapeMillimetres = 0;
  private statedRows?: number;
  private narrowestRow = Infinity;
  private readonly unpacked = Buffer.alloc(MAX_ROW_BYTES);

  initialise(): void {
    this.clear();
    this.compressed = this.hasFineFeed = false;
    this.mode = this.advancedMode = this.tapeMillimetres = 0;
  }

  readRow(length: number): void {
    const data = this.input.bytes(length);
    const row = this.compressed ? new PackBits(data).unpackRow(this.unpacked) : data;
    this.narrowestRow = Math.min(this.narrowestRow, row.length * 8);
    this.begin().draw(row, 0, this.y++);
  }

  readInformation(): void {
    const { input, job } = this;
    const [start, data] = [input.position, input.bytes(10)];
    job.setting('ESC i z (print information)', Buffer.concat([data.subarray(0, 4), data.subarray(8)]));
    job.derived('ESC i z (number of rows)', String(data.readUInt32LE(4)), { start: start + 4, end: start + 8 });
    [this.tapeMillimetres, this.statedRows] = [data.readUInt8(2), data.readUInt32LE(4)];
  }

  /** A row starts at the right of the label. A QL's paper lies at that end of the head, and a tape in its middle. */
  printLabel(): void {
    const { advancedMode, tapeMillimetres, bitmap, job, statedRows = this.y } = this;
    if (statedRows !== this.y) job.setting('rows beyond the number in ESC i z', this.y - statedRows);
    // A QL needs rows as long as its head, and a P-touch fills them up.
    if (bitmap.width)
      job.uses('use of rows', `${this.narrowestRow < bitmap.width ? 'up to ' : ''}${bitmap.width} dots`);
    [this.statedRows, this.narrowestRow] = [undefined, Infinity];
    const head = this.bitmap.width || MAX_180_DPI_HEAD;
    const isQl = head >= MIN_QL_HEAD;
    if (isQl && advancedMode & TWO_COLOURS) throw new Undecodable('a label in two colours cannot be drawn');
    const x = isQl ? 300 : head > MAX_180_DPI_HEAD ? 360 : 180;
    const y = this.hasFineFeed || advancedMode & HIGH_RESOLUTION ? x * 2 : advancedMode & DRAFT ? x / 2 : x;
    const width = Math.min(head, Math.round((tapeMillimetres * x) / 25.4) || head);
    const left = isQl ? 0 : Math.floor((head - width) / 2);
    this.print({ width, height: this.y || 1, dpi: { x, y }, left, mirrored: !(this.mode & MIRROR) });
    this.clear();
  }
}

export const BROTHER_RASTER: Decoder = {
  language: 'Brother raster',
  equivalences: COMMAND_EQUIVALENCES,
  unknownToFormat1: new RegExp(`${NEW_SETTINGS.source}|^rows beyond`),
  recognises: (head) => /^\0*(?:\x1bi(?:a.|S)\0*)?\x1b@\x1bi[aRSDMcz!]/s.test(head.toString('latin1', 0, 512)),
  decode: binaryCommands(BrotherPrinter, {
    NUL: padding,
    'ESC @': setting('initialise', 0, (printer) => printer.initialise()),
    'ESC i a': setting('command mode', 1),
    'ESC i R': setting('transfer mode', 1),
    'ESC i S': setting('status request'),
    'ESC i !': setting('status notification', 1),
    'ESC i D': setting('density', 1),
    'ESC i A': setting('labels between cuts', 1),
    'ESC i d': setting('margin', 2),
    'ESC i M': setting('cut and mirror', 1, (printer, data) => (printer.mode = data.readUInt8())),
    'ESC i K': setting('advanced mode', 1, (printer, data) => (printer.advancedMode = data.readUInt8())),
    'ESC i c': setting('tape and resolution', 5, (printer, data) => {
      printer.tapeMillimetres = data.readUInt8(2);
      printer.hasFineFeed = data.readUInt8(4) === 1;
    }),
    'ESC i z': (printer) => printer.readInformation(),
    M: setting('compression', 1, (printer, [mode]) => {
      if (mode !== 0 && mode !== 2) throw new Invalid(`there is no compression ${mode}`, printer.commandStart);
      printer.compressed = mode === 2;
    }),
    ...extended<BrotherPrinter>(COMMAND_EQUIVALENCES.rows, {
      G: (printer) => printer.readRow(printer.word()),
      g: (printer) => printer.readRow(printer.input.bytes(2).readUInt16BE()),
      "ESC * '": (printer) => {
        for (let rows = printer.word(); rows > 0; rows--) printer.readRow(BIT_IMAGE_BYTES);
      },
    }),
    ...basic<BrotherPrinter>(COMMAND_EQUIVALENCES.rows, {
      Z: (printer) => {
        // Every model that has compression has this blank row too.
        if (!printer.compressed) printer.job.uses('use of Z', 'without compression');
        printer.begin().draw(new Uint8Array(), 0, printer.y++);
      },
    }),
    FF: setting('print', 0, (printer) => printer.printLabel()),
    SUB: setting('print and feed', 0, (printer) => printer.printLabel()),
  }),
};
