// The language of DYMO's LabelManager tape printers: escape sequences and rows of dots. It is read as DYMO's
// raster2dymolm and LPrint write it.
import type { Decoder } from '../../decoder.js';
import { Invalid } from '../../model.js';
import { basic, COMMAND_EQUIVALENCES, NEW_SETTINGS, setting } from '../../readers/command-table.js';
import { binaryCommands, padding } from './commands.js';
import { LabelPrinter, roundUp } from './label-printer.js';

const DPI = { x: 180, y: 180 };
/** In dots, for the widest models. */
const HEAD_WIDTH = 128;
/** The dotted line between labels that are not cut is a row of these across the head. */
const CHAIN_MARK = 0x99;
const MIN_HEAD_BYTES = 8;
/** In bytes. A chain mark always has its own ESC B and ESC D. */
const LENGTH_AND_SYN = 4;
const BLOCK = Buffer.from('\x1bY', 'latin1');

class LabelManager extends LabelPrinter {
  tab = 0;
  tabEnd = 0;
  rowBytes = 0;
  /** Touch-screen models take their data in blocks. */
  private blockEnd?: number;
  private afterChainMark = false;

  readRow(): void {
    const { input, rowBytes, tab } = this;
    if (rowBytes === 0) return this.feed(1);
    const followsTab = input.position - this.tabEnd === LENGTH_AND_SYN;
    if (input.position === this.blockEnd && input.bytes(2).equals(BLOCK)) this.startBlock();
    const row = input.bytes(rowBytes);
    if (followsTab && tab === 0 && rowBytes >= MIN_HEAD_BYTES && row.every((byte) => byte === CHAIN_MARK)) {
      this.job.setting('chain mark', rowBytes);
      this.printLabel();
      this.afterChainMark = true;
    } else this.begin().draw(row, tab * 8, this.y++);
  }

  startBlock(): void {
    const { input, job } = this;
    this.endBlock(input.position - BLOCK.length);
    const [kind, length] = [input.byte(), input.bytes(4).readUInt32BE()];
    if (kind === 1) {
      job.uses('ESC Y (blocks)');
      this.account(COMMAND_EQUIVALENCES.rows);
    } else job.setting('ESC Y (end of blocks)', `${kind} ${length}`);
    this.blockEnd = input.position + length;
  }

  private endBlock(position: number): void {
    const beyond = position - (this.blockEnd ?? position);
    if (beyond < 0) throw new Invalid('a block is shorter than its length', position);
    if (beyond > 0) this.job.setting('bytes between blocks', beyond);
  }

  printLabel(): void {
    this.print({ width: roundUp(this.bitmap.width, HEAD_WIDTH), height: this.y || 1, dpi: DPI });
    this.clear();
    this.afterChainMark = false;
  }

  /** Models without a cutter end the job with a feed. */
  end(): void {
    this.endBlock(this.input.position);
    if (!this.pageBegun && (this.afterChainMark || this.y === 0)) return;
    if (this.y === this.bitmap.height) throw new Invalid('the data ends in the middle of a label');
    this.printLabel();
  }
}

export const DYMO_LABELMANAGER: Decoder = {
  language: 'DYMO LabelManager',
  equivalences: COMMAND_EQUIVALENCES,
  unknownToFormat1: new RegExp(`${NEW_SETTINGS.source}|^bytes between blocks`),
  recognises: (head) => /^(?:\x1bA)*(?:\x1bY\x01.{4})?\0{8,}\x1bC.\x1b[ABD]/s.test(head.toString('latin1', 0, 128)),
  decode: binaryCommands(
    LabelManager,
    {
      NUL: padding,
      'ESC A': setting('status request'),
      'ESC C': setting('tape colour', 1),
      'ESC Y': (printer) => printer.startBlock(),
      ...basic<LabelManager>(COMMAND_EQUIVALENCES.rows, {
        'ESC B': (printer) => ([printer.tab, printer.tabEnd] = [printer.input.byte(), printer.input.position]),
        'ESC D': (printer) => (printer.rowBytes = printer.input.byte()),
        SYN: (printer) => printer.readRow(),
      }),
      'ESC E': setting('cut', 0, (printer) => printer.printLabel()),
    },
    (printer) => printer.end(),
  ),
};
