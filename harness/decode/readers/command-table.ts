import type { ByteReader } from '../byte-reader.js';
import type { JobBuilder } from '../job-builder.js';
import { Invalid, Undecodable, type Equivalence, type Equivalences } from '../model.js';

export const COMMAND_EQUIVALENCES = {
  rows: {
    name: 'how rows of dots are split and coded',
    reason: 'The dots are the same. What only some models take, such as a mode or a tall block, is a setting.',
  },
  moves: {
    name: 'moves of the head and the paper',
    reason: 'They bring the same dots to the same places. A move that only some models have is a setting.',
  },
} satisfies Equivalences;

/** The settings of all these languages that format 1 did not have. */
export const NEW_SETTINGS = /^(?:use of |place of a command|tallest block)/;

/** Far more than a driver sends before a page's first dots. */
const MAX_DEFERRED = 10_000;

/** The base of a printer whose language is control codes and escape sequences, as dot-matrix and label printers' are. */
export abstract class CommandReader {
  /** The offset of the command that is being read. */
  commandStart = 0;
  private accountedEnd = 0;
  private deferred: [Equivalence, start: number, end: number][] = [];
  private places: string[] = [];

  constructor(
    readonly input: ByteReader,
    readonly job: JobBuilder,
  ) {}

  abstract get pageBegun(): boolean;

  /** Whether a setting stands after the page's last dots. */
  protected get endsWithSetting(): boolean {
    return this.places.length > 0;
  }

  /** How far the page has got, in the printer's own unit. */
  protected abstract get depth(): number;

  /**
   * Accounts for the current command. Outside a page this waits for the next one, because no dots show what a command
   * after the last page leaves for the next job.
   */
  account(equivalence: Equivalence, start = this.commandStart): void {
    this.accountedEnd = this.input.position;
    if (this.pageBegun || this.deferred.length >= MAX_DEFERRED) this.job.account(equivalence, start);
    else this.deferred.push([equivalence, start, this.accountedEnd]);
  }

  /** After each command. A setting acts from where it stands, so its place counts if dots follow it on the page. */
  endCommand(key: string): void {
    if (this.accountedEnd !== this.input.position && (this.pageBegun || this.depth !== 0))
      this.places.push(`${key} at ${Number(this.depth.toFixed(2))}`);
  }

  /** Before a command draws, and with `isPageEnd` when a page ends. */
  protected flush(isPageEnd = false): void {
    if (this.deferred.length + this.places.length === 0) return;
    for (const range of this.deferred) this.job.account(...range);
    if (!isPageEnd) for (const place of this.places) this.job.setting('place of a command within the page', place);
    [this.deferred, this.places] = [[], []];
  }

  word(): number {
    return this.input.bytes(2).readUInt16LE();
  }
}

/** Runs after the command's own bytes have been read. */
export type Command<P> = (printer: P, key: string) => void;

/** By the bytes that start them, written as in the manuals: `CR`, `ESC ( U`. */
export type Commands<P> = Record<string, Command<P>>;

const CONTROLS = (
  'NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI ' +
  'DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP'
).split(' ');

/** A key that ends in ` …` takes every command that starts so and has no row of its own. */
export function interpreter<P extends CommandReader>(
  Model: new (input: ByteReader, job: JobBuilder) => P,
  commands: Commands<P>,
): (input: ByteReader, job: JobBuilder) => { printer: P; step: () => void } {
  const table = new Map(Object.entries(commands));
  const prefixes = new Set(
    [...table.keys()].flatMap((key) => key.split(' ').map((_, length, parts) => parts.slice(0, length).join(' '))),
  );
  return (input, job) => {
    const printer = new Model(input, job);
    const step = () => {
      const from = (printer.commandStart = input.position);
      let [prefix, key] = ['', spell(input.byte())];
      while (prefixes.has(key)) [prefix, key] = [key, `${key} ${spell(input.byte())}`];
      const command = table.get(key) ?? table.get(`${prefix} …`);
      if (!command) throw new Undecodable(`"${key}" at byte ${from} is text or an unknown command`);
      command(printer, key);
      printer.endCommand(key);
    };
    return { printer, step };
  };
}

/** Commands whose whole meaning is in the dots, and that every model has. A driver may pick among them by the picture. */
export function basic<P extends CommandReader>(equivalence: Equivalence, commands: Commands<P>): Commands<P> {
  return followedBy(commands, (printer) => printer.account(equivalence));
}

/** Commands whose whole meaning is in the dots, but that only some models have, so that their use is a setting. */
export function extended<P extends CommandReader>(equivalence: Equivalence, commands: Commands<P>): Commands<P> {
  return followedBy(basic(equivalence, commands), ({ job }, key) => job.uses(`use of ${key}`));
}

export function followedBy<P>(commands: Commands<P>, next: Command<P>): Commands<P> {
  const both = (command: Command<P>) => (printer: P, key: string) => {
    command(printer, key);
    next(printer, key);
  };
  return Object.fromEntries(Object.entries(commands).map(([key, command]) => [key, both(command)]));
}

/** A command with `length` data bytes, or with a length prefix. `effect` applies it to the picture. */
export function setting<P extends CommandReader>(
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

export function counted(printer: CommandReader): Buffer {
  return printer.input.bytes(printer.word());
}

/** The data of a command that has forms of several `lengths`. Not every model has them all. */
export function countedForm(printer: CommandReader, key: string, ...lengths: number[]): Buffer {
  const data = counted(printer);
  if (!lengths.includes(data.length))
    throw new Invalid(`${key} cannot have ${data.length} bytes`, printer.commandStart);
  printer.job.uses(`use of ${key}`, `${data.length} bytes`);
  return data;
}

export function cannotDraw(what: string): Command<CommandReader> {
  return (_, key) => {
    throw new Undecodable(`${key} (${what}) cannot be drawn`);
  };
}

/** A byte's name in the keys of `Commands`. */
export function spell(byte: number): string {
  return CONTROLS[byte] ?? (byte < 127 ? String.fromCharCode(byte) : `0x${byte.toString(16)}`);
}
