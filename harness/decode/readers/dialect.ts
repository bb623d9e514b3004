import type { ByteReader } from '../byte-reader.js';
import { PAGE_DATA, type Decoder } from '../decoder.js';
import type { JobBuilder } from '../job-builder.js';
import type { Printer } from '../languages/dot-matrix/printer.js';
import { Undecodable } from '../model.js';

/** Runs after the command's own bytes have been read. */
export type Command<P> = (printer: P, key: string) => void;

/** By the bytes that start them, written as in the manuals: `CR`, `ESC ( U`. */
export type Commands<P> = Record<string, Command<P>>;

export interface Dialect {
  language: string;
  /** Matches the first commands of a job, each byte spelt as in `Commands`. */
  opening: RegExp;
  start(input: ByteReader, job: JobBuilder): { printer: Printer; step: () => void };
}

const CONTROLS = (
  'NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI ' +
  'DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP'
).split(' ');
const OPENING_BYTES = 48;

export function decoderOf({ language, opening, start }: Dialect): Decoder {
  return {
    language,
    recognises: (head) => opening.test([...head.subarray(0, OPENING_BYTES)].map(spell).join(' ')),
    decode(input, job) {
      const { printer, step } = start(input, job);
      let topOfPage = printer.y;
      while (!input.atEnd && !input.atWrapper()) {
        const { pageBegun, pages } = printer;
        step();
        if (!pageBegun && printer.pageBegun) job.setting(PAGE_DATA);
        if (printer.pages > pages) topOfPage = printer.y;
      }
      if (printer.y !== topOfPage) job.setting('paper feed outside a page', `${(printer.y - topOfPage).toFixed(1)} pt`);
      if (printer.pageBegun) throw new Undecodable('the data ends in the middle of a page');
      const resumed = job.languages.indexOf(language) < job.languages.length - 1;
      if (input.atEnd && printer.pages === 0 && !resumed) throw new Undecodable('the data ends before its first page');
    },
  };
}

/** A key that ends in ` …` takes every command that starts so and has no row of its own. */
export function interpreter<P extends Printer>(
  Model: new (input: ByteReader, job: JobBuilder) => P,
  commands: Commands<P>,
): Dialect['start'] {
  const table = new Map(Object.entries(commands));
  const prefixes = new Set(
    [...table.keys()].flatMap((key) => key.split(' ').map((_, length, parts) => parts.slice(0, length).join(' '))),
  );
  return (input, job) => {
    const printer = new Model(input, job);
    const step = () => {
      const from = input.position;
      let [prefix, key] = ['', spell(input.byte())];
      while (prefixes.has(key)) [prefix, key] = [key, `${key} ${spell(input.byte())}`];
      const command = table.get(key) ?? table.get(`${prefix} …`);
      if (!command) throw new Undecodable(`"${key}" at byte ${from} is text or an unknown command`);
      command(printer, key);
    };
    return { printer, step };
  };
}

/** A command with `length` data bytes, or with a length prefix. `effect` applies it to the picture. */
export function setting<P extends Printer>(
  meaning: string,
  length: number | 'counted' = 0,
  effect?: (printer: P, data: Buffer) => void,
): Command<P> {
  return (printer, key) => {
    const data = length === 'counted' ? counted(printer) : printer.input.bytes(length);
    printer.job.setting(`${key} (${meaning})`, data);
    effect?.(printer, data);
  };
}

export function counted(printer: Printer): Buffer {
  return printer.input.bytes(printer.word());
}

export function cannotDraw(what: string): Command<Printer> {
  return (_, key) => {
    throw new Undecodable(`${key} (${what}) cannot be drawn`);
  };
}

export const CARRIAGE_CONTROL: Commands<Printer> = {
  NUL: ({ input, job, pageBegun }) => {
    let count = 1;
    for (; input.peekByte() === 0; count++) input.position++;
    // Between the rows of a page, their number follows from the picture.
    if (!pageBegun) job.setting('padding', count);
  },
  CR: (printer) => (printer.x = printer.left),
  LF: (printer) => printer.newLine(),
  FF: (printer) => printer.eject(),
  SP: (printer) => (printer.x += printer.characterWidth),
};

function spell(byte: number): string {
  return CONTROLS[byte] ?? (byte < 127 ? String.fromCharCode(byte) : `0x${byte.toString(16)}`);
}
