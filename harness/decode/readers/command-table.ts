import type { ByteReader } from '../byte-reader.js';
import type { JobBuilder } from '../job-builder.js';
import { Undecodable } from '../model.js';

/** The base of a printer whose language is control codes and escape sequences, as dot-matrix and label printers' are. */
export class CommandReader {
  constructor(
    readonly input: ByteReader,
    readonly job: JobBuilder,
  ) {}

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

export function cannotDraw(what: string): Command<CommandReader> {
  return (_, key) => {
    throw new Undecodable(`${key} (${what}) cannot be drawn`);
  };
}

/** A byte's name in the keys of `Commands`. */
export function spell(byte: number): string {
  return CONTROLS[byte] ?? (byte < 127 ? String.fromCharCode(byte) : `0x${byte.toString(16)}`);
}
