import type { ByteReader } from '../../byte-reader.js';
import { Invalid, Undecodable } from '../../model.js';

/** `GS`, numbers separated by semicolons, and a name. If the name has a brace, the first number counts data bytes. */
export interface EscPageCommand {
  name: string;
  /** The numbers as they were written. */
  text: string;
  numbers: number[];
  data: Buffer;
}

export const GS = 0x1d;
const MAX_LENGTH = 1 << 20;
const NO_DATA = Buffer.alloc(0);
const SYNTAX = /^([-\d.;]*)([a-z]{0,4}\{?[A-Z])$/;

/** Reads the command after a `GS`. */
export function readCommand(input: ByteReader): EscPageCommand {
  const start = input.position - 1;
  let spelt = '';
  for (let byte = 0; !(byte >= 0x41 && byte <= 0x5a) && spelt.length < MAX_LENGTH;)
    spelt += String.fromCharCode((byte = input.byte()));
  if (/[^ -~]/.test(spelt)) throw new Invalid('a command ends before its name', start);
  const [, text = '', name] = SYNTAX.exec(spelt) ?? [];
  const numbers = text ? text.split(';').map(Number) : [];
  if (!name || !numbers.every((number) => Math.abs(number) < 2 ** 31))
    throw new Undecodable(`the command at byte ${start} is not decoded`);
  if (!name.includes('{')) return { name, text, numbers, data: NO_DATA };
  if (!/^\d+(;|$)/.test(text)) throw new Invalid(`GS ${name} has no length`, start);
  return { name, text, numbers, data: input.bytes(numbers[0] as number) };
}

/** The numbers that the groups of `form` match. Any other form of the command could draw something else. */
export function numbersOf({ name, text }: EscPageCommand, form: RegExp): number[] {
  const match = form.exec(text);
  if (!match) throw new Undecodable(`GS ${text.slice(0, 60)}${name} cannot be drawn`);
  return match.slice(1).map(Number);
}
