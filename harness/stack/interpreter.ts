import { closeSync, openSync, readSync } from 'node:fs';
import { orUndefined } from '../system/or-undefined.js';

const HEAD = 4096;
const PT_INTERP = 3;

/**
 * A script's interpreter or a binary's loader, which the kernel opens without a system call that a tracer could show.
 * Empty if there is none, and undefined for an unknown format.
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
  const result = orUndefined(() => parse(read(0, HEAD), read));
  closeSync(descriptor);
  return result;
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
