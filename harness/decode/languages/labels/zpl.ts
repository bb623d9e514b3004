// The graphics of ZPL II, the label language that Zebra's "ZPL II Programming Guide" specifies. It is read as CUPS's
// rastertolabel and LPrint write it.
import type { Decoder } from '../../decoder.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import { COMMAND_EQUIVALENCES } from '../../readers/command-table.js';
import { unknownCommand } from './commands.js';
import { LabelPrinter, USUAL_DPI } from './label-printer.js';
import { readGraphic, type Graphic } from './zpl-graphic.js';

const GRAPHIC = /^(?:~DG([^,^~]+),(\d+)|\^GFA,(\d+),\3),(\d+),/;
const COMMAND = /^([~^][A-Z]{2})([ -\]_-}]*)/;
const MAX_COMMAND = 256;
const MAX_STORED = 16;

/** Commands that only the printer acts on. ^PO turns the label in the printer, and not the picture on the label. */
const SETTINGS: Record<string, string> = {
  '~SD': 'darkness',
  '~TA': 'tear-off position',
  '~JS': 'backfeed',
  '~HQ': 'status request',
  '~HS': 'status request',
  '^MD': 'darkness',
  '^PO': 'orientation',
  '^PR': 'speed',
  '^MN': 'media tracking',
  '^MT': 'media type',
  '^MM': 'print mode',
  '^LT': 'label top',
  '^LS': 'label shift',
  '^JZ': 'reprint after an error',
  '^JU': 'configuration',
  '^CI': 'character set',
  '^CN': 'cut',
  '^XB': 'no backfeed',
};

const SETTING_NAMES = Object.keys(SETTINGS).join('|').replaceAll('^', '\\^');
const OPENING = new RegExp(String.raw`^[\r\n]*(?:(?:${SETTING_NAMES})[-\w,. ]*[\r\n]*)*(?:\^XA|~DG[^,]{1,20},\d)`);

const EQUIVALENCES = {
  rows: COMMAND_EQUIVALENCES.rows,
  lineEnds: { name: 'line ends between commands', reason: 'A ZPL printer ignores CR and LF.' },
} satisfies Equivalences;

export const ZPL: Decoder = {
  language: 'ZPL',
  equivalences: EQUIVALENCES,
  recognises: (head) => OPENING.test(head.toString('latin1', 0, 256)),
  decode(input, job) {
    const printer = new ZplPrinter(input, job);
    printer.run(
      () => printer.step(),
      () => printer.end(),
    );
  },
};

class ZplPrinter extends LabelPrinter {
  private readonly stored = new Map<string, Graphic>();
  private readonly unused = new Set<Graphic>();
  private inFormat = false;
  private home = { x: 0, y: 0 };
  private width = 0;
  private length = 0;
  private copies = 1;
  private mirrored = false;

  step(): void {
    const { input, job } = this;
    const head = input.peek(MAX_COMMAND).toString('latin1');
    const start = (this.commandStart = input.position);
    const [lineEnds] = /^[\r\n]+/.exec(head) ?? [];
    if (lineEnds) {
      input.position += lineEnds.length;
      if (input.atEnd) job.setting('line end after the last command', Buffer.from(lineEnds));
      return job.account(EQUIVALENCES.lineEnds, start);
    }
    const graphic = GRAPHIC.exec(head);
    const [text, name = '', value = ''] = graphic ?? COMMAND.exec(head) ?? [];
    if (!text) throw unknownCommand(head, input.position);
    input.position += text.length;
    if (graphic) return this.graphic(name, Number(value || graphic[3]), Number(graphic[4]));
    const meaning = SETTINGS[name] ?? this.apply(name, value);
    if (!meaning) throw unknownCommand(head, start);
    job.setting(`${name} (${meaning})`, value);
  }

  end(): void {
    if (this.inFormat) throw new Invalid('^XZ is missing');
    if (this.unused.size > 0) throw new Undecodable('a graphic is stored and never printed');
  }

  /** Returns the command's meaning, or nothing if it cannot be drawn. */
  private apply(name: string, value: string): string | undefined {
    const [first = 0, second = 0] = value.split(',').map((part) => parseInt(part) || 0);
    // A printer goes on after a command that is out of place here, but models differ in what they make of it.
    if (name.startsWith('^') && this.inFormat === (name === '^XA'))
      throw new Undecodable(`${this.inFormat ? '^XZ' : '^XA'} is missing before byte ${this.commandStart}`);
    switch (name) {
      case '^XA':
        [this.inFormat, this.copies] = [true, 1];
        return 'start of format';
      case '^XZ':
        this.endFormat();
        return 'end of format';
      case '^PW':
        this.width = first;
        return 'print width';
      case '^LL':
        this.length = first;
        return 'label length';
      case '^LH':
        this.home = { x: first, y: second };
        return 'label home';
      case '^FO':
        [this.x, this.y] = [first, second];
        return 'field origin';
      case '^FS':
        this.x = this.y = 0;
        return 'end of field';
      case '^PQ':
        this.copies = first || 1;
        return 'quantity';
      case '^PM':
        this.mirrored = value === 'Y';
        return 'mirror';
      case '^LR':
        return value === 'N' ? 'reverse' : undefined;
      case '^ID':
        this.stored.delete(value);
        return 'delete graphic';
      case '^XG':
        this.place(this.stored.get(value.replace(/,1,1$/, '')));
        return 'recall graphic';
    }
    return undefined;
  }

  /** A graphic without a name is drawn at once. */
  private graphic(name: string, size: number, rowBytes: number): void {
    const graphic = readGraphic(this, size, rowBytes);
    this.job.setting(
      name ? '~DG (download graphic)' : '^GF (graphic field)',
      `${name} ${rowBytes * 8} × ${size / rowBytes}`.trim(),
    );
    if (!name) return this.place(graphic);
    this.unused.add(graphic);
    if (Math.max(this.stored.set(name, graphic).size, this.unused.size) > MAX_STORED)
      throw new Undecodable(`it stores more than ${MAX_STORED} graphics`);
  }

  private place(graphic?: Graphic): void {
    if (!graphic) throw new Undecodable(`a graphic is magnified or not stored, at byte ${this.input.position}`);
    if (!this.inFormat) throw new Invalid('a graphic field stands outside ^XA and ^XZ', this.commandStart);
    this.unused.delete(graphic);
    this.begin().drawRows(graphic.data, graphic.rowBytes, this.home.x + this.x, this.home.y + this.y);
  }

  /** A format without fields prints no label. */
  private endFormat(): void {
    const { width, length, bitmap, mirrored, copies } = this;
    if (this.pageBegun)
      this.print(
        { width: width || bitmap.width, height: length || bitmap.height, dpi: USUAL_DPI, mirrored },
        { copies },
      );
    this.clear();
    this.inFormat = false;
  }
}
