import { createHash } from 'node:crypto';
import { messageOf } from '../../system/setup-error.js';
import { readPpdBytes } from '../read-ppd-file.js';
import { Scanner, type KeyStatement } from './scanner.js';
import { SCHEMES, type ClusterKey, type ClusterSchemeName } from './schemes.js';

/** Two PPDs share a cluster when they share its hash. */
export type Signature = { index: number } & (
  { statements: number; large: string; small: string } | { problem: string }
);

export interface SigningJob {
  files: readonly string[];
  scheme: ClusterSchemeName;
  /** The index of the next file, shared by all threads. */
  next: Int32Array;
}

/** Computes signatures until no file is left. Each thread runs this. */
export function signShare({ files, scheme, next }: SigningJob): Signature[] {
  const scanner = new Scanner(SCHEMES[scheme]);
  const signatures: Signature[] = [];
  for (let index = Atomics.add(next, 0, 1); index < files.length; index = Atomics.add(next, 0, 1)) {
    try {
      const { statements, folded, keyed } = scanner.scan(asLines(readPpdBytes(files[index] ?? '')));
      const large = createHash('sha256').update(largeKey(keyed, SCHEMES[scheme].large)).digest('base64');
      // Includes the large key, so that no small cluster spans two large ones.
      const small = createHash('sha256').update(large).update(folded).digest('base64');
      signatures.push({ index, statements, large, small });
    } catch (error) {
      signatures.push({ index, problem: messageOf(error) });
    }
  }
  return signatures;
}

function largeKey(keyed: readonly KeyStatement[], keys: readonly ClusterKey[]): string {
  const named = (name: string | undefined) => keyed.filter(({ keyword }) => keyword === name);
  const filters = [...named('cupsFilter'), ...named('cupsFilter2')].map(({ value }) => value).join('\n');
  const parts = keys.map((key) => {
    if (named(key.unless).length > 0 || key.filters?.test(filters) === false) return [];
    const statements = named(key.keyword).filter(({ option }) => key.option === undefined || option === key.option);
    return statements.flatMap((statement) => partOf(statement, key)).sort();
  });
  // A cupsFilter2 takes the place of the cupsFilter, so the two share one list.
  const [filter = [], filter2 = [], ...rest] = parts;
  return JSON.stringify([[...filter, ...filter2], ...rest]);
}

function partOf({ option, value }: KeyStatement, { part }: ClusterKey): string[] {
  if (!(part instanceof RegExp)) return [part === 'option' ? option : part === 'presence' ? '' : value];
  const [, ...groups] = part.exec(value) ?? [];
  return groups.map((text) => text.toLowerCase());
}

function asLines(bytes: Buffer): Buffer {
  const mark = bytes.length >= 3 ? bytes.readUInt16BE(0) : 0;
  const encoding = { 0xfffe: 'utf-16le', 0x2a00: 'utf-16le', 0xfeff: 'utf-16be', 0x002a: 'utf-16be' }[mark];
  const data = encoding
    ? Buffer.from(new TextDecoder(encoding).decode(bytes))
    : bytes.subarray(mark === 0xefbb ? 3 : 0);
  return data.at(-1) === 0x0a ? data : Buffer.concat([data, Buffer.from('\n')]);
}
