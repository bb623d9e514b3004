import { decoderFor, unhex, type Source } from './encoding.js';
import type { Report, Statement } from './model.js';

const HEAD = /\*([^ \t\n:/]+)[ \t]*([^ \t\n:/]*)[ \t]*(?:\/([^:\n]*))?(:[ \t]*)?/y;
const OPENS_A_VALUE = /^\*[A-Za-z?][^:"]*:[ \t]*$/;
const NEEDS_NO_VALUE = /^(JCL)?Close(UI|Group|SubGroup)$/;

/** A line that cannot be parsed is reported and skipped. */
export function readStatements({ bytes, unicode }: Source, file: string, report: Report, inherited = ''): Statement[] {
  const decode = decoderFor(/\*LanguageEncoding[ \t]*:[ \t"]*([\w-]+)/.exec(bytes)?.[1] ?? inherited, unicode);
  const statements: Statement[] = [];
  for (let start = 0, end: number, line = 1; start < bytes.length; start = end + 1, line++) {
    end = lineEnd(bytes, start);
    if (end === start || bytes.startsWith('*%', start)) continue;
    HEAD.lastIndex = start;
    const head = HEAD.exec(bytes);
    if (!head) {
      if (/[^ \t*\x1a]/.test(bytes.slice(start, end))) {
        // Vendors disable a line with a space after its asterisk, and CUPS ignores it.
        const severity = /^\*[ \t]/.test(bytes.slice(start, start + 2)) ? 'warning' : 'error';
        report({ file, line }, severity, 'this line is not a statement: it must start with * and a keyword');
      }
      continue;
    }
    const keyword = head[1] ?? '';
    if (keyword === 'End') continue;
    const place = { file, line };
    let raw = '';
    let after = '';
    if (head[4] === undefined) {
      const harmless = NEEDS_NO_VALUE.test(keyword);
      report(place, harmless ? 'warning' : 'error', `*${keyword} has no colon before its value`);
      if (!harmless) continue;
    } else {
      const from = HEAD.lastIndex;
      const close = valueEnd(bytes, from, end);
      if (close < 0) report(place, 'error', `*${keyword} has a quote that is never closed`);
      for (; end < close; line++) end = lineEnd(bytes, end + 1);
      [raw, after] = unquote(bytes.slice(from, end));
      if (/^(\xe2\x80[\x9c\x9d]|[\x93\x94\xd2\xd3])/.test(bytes.slice(from, from + 3))) {
        report(place, 'warning', `*${keyword} starts with a curly quote`);
      }
    }
    // The keywords of other languages, such as *ja.PageSize, are always in UTF-8.
    const localized = keyword.includes('.');
    statements.push({
      keyword,
      option: head[2] ?? '',
      translation: head[3] ? decode(unhex(head[3]), localized).trimEnd() : '',
      value: decode(raw, localized),
      raw,
      valueTranslation: after && decode(unhex(after)),
      file,
      line: place.line,
    });
  }
  return statements;
}

function lineEnd(bytes: string, from: number): number {
  const end = bytes.indexOf('\n', from);
  return end < 0 ? bytes.length : end;
}

/** The end of the first line on which the value's quotes are balanced, or -1 for a stray quote. */
function valueEnd(bytes: string, from: number, end: number): number {
  let open = false;
  for (let start = from; ; start = end + 1, end = lineEnd(bytes, start)) {
    const text = bytes.slice(start, end);
    let quote = text.indexOf('"');
    // A quote that opens a later statement's value is not the end of this one.
    if (start > from && quote > 0 && OPENS_A_VALUE.test(text.slice(0, quote))) return -1;
    for (; quote >= 0; quote = text.indexOf('"', quote + 1)) open = !open;
    if (!open) return end;
    if (end >= bytes.length) return -1;
  }
}

function unquote(text: string): [value: string, translation: string] {
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--;
  if (text[0] !== '"') return [text.slice(0, end), ''];
  const close = text.lastIndexOf('"');
  if (close === 0) return [text.slice(1, end), ''];
  return [text.slice(1, close), close + 1 < end ? (/^[ \t]*\/(.*)/.exec(text.slice(close + 1, end))?.[1] ?? '') : ''];
}
