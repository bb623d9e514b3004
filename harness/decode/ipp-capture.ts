import { createReadStream, createWriteStream } from 'node:fs';
import { appendFile, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { Range } from '../system/byte-range.js';
import { ByteReader } from './byte-reader.js';
import { Undecodable, type Setting } from './model.js';

// The output of a driverless queue: lines of a name, a tab and a value, and each document after a line with its size.
// Digests cover this format, so it must not change.

const SIGNATURE = Buffer.from('%IPP capture\n');
const DOCUMENT = 'document';
const MAX_LINE = 1 << 20;

/** What the names of the settings start with: a line of the generated PPD, or an attribute of the job. */
export const PREFIX = { ppd: 'PPD ', attribute: 'IPP ' };

/** The stage that turns options into attributes. */
export const IPP_BACKEND = 'ipp';

export type Line = Pick<Setting, 'name' | 'value'>;

export interface CapturePart {
  lines: Line[];
  /** The line with the document's size. */
  sizeLine: Range;
  document: Range;
}

export async function writeCapture(
  target: string,
  parts: { lines: Line[]; file: string; size: number }[],
): Promise<void> {
  await writeFile(target, SIGNATURE);
  for (const { lines, file, size } of parts) {
    const all = [...lines, { name: DOCUMENT, value: String(size) }];
    await appendFile(target, all.map(({ name, value }) => `${escape(name)}\t${escape(value)}\n`).join(''));
    await pipeline(createReadStream(file, { highWaterMark: 1 << 20 }), createWriteStream(target, { flags: 'a' }));
  }
}

export function isCapture(input: ByteReader): boolean {
  return input.position === 0 && input.startsWith(SIGNATURE);
}

export function readCapture(input: ByteReader): CapturePart[] {
  const parts: CapturePart[] = [];
  let lines: Line[] = [];
  input.position = SIGNATURE.length;
  while (!input.atEnd || lines.length > 0) {
    const start = input.position;
    const length = input.find(Buffer.from('\n')) + 1 - start;
    const [, name, value = ''] =
      /^([^\t]*)\t([^\t]*)\n$/.exec(input.bytes(Math.min(length, MAX_LINE, input.size - start)).toString()) ?? [];
    if (name === undefined) throw new Undecodable(`there is no attribute at byte ${start}`);
    if (name !== DOCUMENT) {
      lines.push({ name, value });
      continue;
    }
    const document = { start: input.position, end: input.position + Number(value) };
    if (!/^\d+$/.test(value) || document.end > input.size) throw new Undecodable('a document is cut short');
    parts.push({ lines, sizeLine: { start, end: document.start }, document });
    [lines, input.position] = [[], document.end];
  }
  return parts;
}

/** Writes a capture's documents into a file beside it, as the filters made them. Undefined for any other output. */
export async function splitCapture(path: string): Promise<{ lines: Setting[]; documentFile: string } | undefined> {
  const input = new ByteReader(path);
  try {
    if (!isCapture(input)) return undefined;
    const parts = readCapture(input);
    const documentFile = `${path}.document`;
    const chunks = function* () {
      for (const { document } of parts) {
        input.position = document.start;
        yield* input.until(document.end);
      }
    };
    await writeFile(documentFile, chunks());
    return { lines: parts.flatMap(({ lines }, after) => lines.map((line) => ({ ...line, after }))), documentFile };
  } catch (error) {
    if (error instanceof Undecodable) return undefined;
    throw error;
  } finally {
    input.close();
  }
}

function escape(text: string): string {
  return text.replace(/[\0-\x1f\\]/g, (character) => JSON.stringify(character).slice(1, -1));
}
