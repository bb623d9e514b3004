import { closeSync, openSync, readSync } from 'node:fs';

const HEAD = 4096;
const PT_INTERP = 3;

/**
 * The other file that the kernel opens to run a program, with no call to show for it: a script's interpreter or a
 * binary's loader. Empty if there is none, and undefined if the format is one that only this machine may know.
 */
export function interpreterOf(file: string): string | undefined {
  return inspect(file, (head, read) => {
    if (head.toString('latin1', 0, 2) === '#!') return /^#![ \t]*([^ \t\n\0]+)/.exec(head.toString())?.[1];
    return head.toString('latin1', 0, 6) === '\x7fELF\x02\x01' ? loaderOf(head, read) : undefined;
  });
}

/** A script's `#!` line as the kernel reads it, which is with the carriage return of a CRLF line end. */
export function shebangOf(file: string): string | undefined {
  return inspect(file, (head) => /^#![^\n]*/.exec(head.toString())?.[0]);
}

type Read = (position: number, length: number) => Buffer;

function inspect(file: string, parse: (head: Buffer, read: Read) => string | undefined): string | undefined {
  const descriptor = openSync(file, 'r');
  const read: Read = (position, length) => {
    const bytes = Buffer.alloc(Math.min(length, 16 * HEAD));
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, position));
  };
  try {
    return parse(read(0, HEAD), read);
  } catch {
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

/** For 64-bit, little-endian ELF. */
function loaderOf(head: Buffer, read: Read): string {
  const [size, count] = [head.readUInt16LE(54), head.readUInt16LE(56)];
  const table = read(Number(head.readBigUInt64LE(32)), size * count);
  for (let index = 0, at = 0; index < count; index++, at += size) {
    if (table.readUInt32LE(at) !== PT_INTERP) continue;
    const name = read(Number(table.readBigUInt64LE(at + 8)), Number(table.readBigUInt64LE(at + 32)));
    return name.toString().replace(/\0.*/s, '');
  }
  return '';
}
