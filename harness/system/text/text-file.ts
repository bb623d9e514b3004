import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { hasCode, messageOf, SetupError } from '../setup-error.js';

export interface TextRow {
  text: string;
  /** `file:line`, to start an error message with. */
  place: string;
}

/** A text file as editors save it (UTF-8 or UTF-16, any line ends), with LF line ends; undefined if it is not there. */
export async function readText(path: string): Promise<string | undefined> {
  let bytes: Buffer;
  try {
    bytes = await readFile(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw new SetupError(`Cannot read ${path}: ${messageOf(error)}. Check the path and its rights.`);
  }
  const text = decode(bytes, path).replace(/\r+\n|\r/g, '\n');
  const conflict = /^(?:<{7}|={7}|>{7}|\|{7})(?: |$)/m.exec(text);
  if (conflict) {
    const line = text.slice(0, conflict.index).split('\n').length;
    throw new SetupError(`${path}:${line}: a merge-conflict marker. Finish the merge, then run again.`);
  }
  return text;
}

/** The trimmed rows of a text file, without blank ones and `#` comments. A missing file has none. */
export async function readRows(path: string): Promise<TextRow[]> {
  const lines = (await readText(path))?.split('\n') ?? [];
  return lines
    .map((line, index) => ({
      text: line.replace(/(?:^|\t\s*)#.*|\s+#(?:\s.*|$)/, '').trim(),
      place: `${path}:${index + 1}`,
    }))
    .filter(({ text }) => text !== '' && !text.startsWith('#'));
}

function decode(bytes: Buffer, path: string): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const encoding = little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes).replaceAll('\ufeff', '').replace(/\x1a$/, '');
  // JSON may quote a filter's log, in which this character stands for bytes that were no text.
  const bad = text.search(path.endsWith('.json') && isUtf8(bytes) ? /\0/ : /[\ufffd\0]/);
  if (bad >= 0) {
    const line = text.slice(0, bad).split('\n').length;
    throw new SetupError(`${path}:${line}: this is not UTF-8 or UTF-16 text. Save the file as UTF-8.`);
  }
  return text.normalize('NFC');
}
