import type { ClusterScheme } from './schemes.js';

export interface KeyStatement {
  keyword: string;
  option: string;
  value: string;
}

export interface PpdScan {
  /** Includes the ignored ones. */
  statements: number;
  /** The statements that count for a small cluster, with blanks folded. Valid until the next scan. */
  folded: Buffer;
  keyed: KeyStatement[];
}

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const PERCENT = 0x25;
const STAR = 0x2a;
const DOT = 0x2e;
const SLASH = 0x2f;
const COLON = 0x3a;
const UNDERSCORE = 0x5f;
const FIELD_END = 0;
const STATEMENT_END = 1;

interface Keyword {
  name: string;
  bytes: Buffer;
  ignored: boolean;
  keyed: boolean;
}

/**
 * Reads PPDs for clustering, in one pass over the bytes and with no object for a statement. The parser in ppd/ builds
 * a model and repairs errors; this follows ChromeOS's definition of a statement, and reads 18 million lines in seconds.
 */
export class Scanner {
  private out = Buffer.allocUnsafeSlow(1 << 20);
  /** By length and first byte, which rules out most keywords without a comparison. */
  private readonly keywords = new Array<Keyword[] | undefined>(1 << 14).fill(undefined);

  constructor({ large, ignored }: ClusterScheme) {
    for (const name of new Set([...ignored, ...large.map(({ keyword }) => keyword)])) {
      const keyed = large.some(({ keyword }) => keyword === name);
      const keyword = { name, bytes: Buffer.from(name), ignored: ignored.includes(name), keyed };
      (this.keywords[slot(name.length, name.charCodeAt(0))] ??= []).push(keyword);
    }
  }

  /** `data` must end in a line end. Throws at the first line that is no part of a statement. */
  scan(data: Buffer): PpdScan {
    if (this.out.length < data.length * 2) this.out = Buffer.allocUnsafeSlow(data.length * 2);
    const { out } = this;
    const keyed: KeyStatement[] = [];
    let statements = 0;
    let written = 0;
    for (let at = 0; at < data.length;) {
      let byte = data[at] as number;
      if (byte <= SPACE) {
        at++;
        continue;
      }
      if (byte !== STAR) throw malformed(data, at, 'text outside any statement, perhaps after a stray quote');
      const start = at++;
      byte = data[at] as number;
      if (byte === PERCENT) {
        while (byte !== LF && byte !== CR) byte = data[++at] as number;
        continue;
      }

      const first = written;
      for (; byte > SPACE && byte !== COLON; byte = data[++at] as number) out[written++] = byte;
      const known = this.find(data, start + 1, at);
      out[written++] = FIELD_END;

      const option = written;
      let translated = false;
      for (; byte !== COLON && byte !== LF && byte !== CR; byte = data[++at] as number) {
        if (byte === SLASH) translated = true;
        if (byte !== SPACE && byte !== TAB) out[written++] = byte;
        else if (written > option && out[written - 1] !== SPACE) out[written++] = SPACE;
      }
      if (out[written - 1] === SPACE) written--;
      if (translated && byte !== COLON) throw malformed(data, start, 'a translation with no colon after it');
      out[written++] = FIELD_END;

      const value = written;
      let quoted = false;
      if (byte === COLON) byte = data[++at] as number;
      for (; ; byte = data[++at] as number) {
        if (byte > QUOTE) out[written++] = byte;
        else if (byte === SPACE || byte === TAB) {
          if (written > value && out[written - 1] !== SPACE) out[written++] = SPACE;
        } else if (byte === LF || byte === CR) {
          if (!quoted) break;
          if (at === data.length - 1) throw malformed(data, start, 'a quote that is never closed');
          if (byte === LF || data[at + 1] !== LF) out[written++] = LF;
        } else {
          if (byte === QUOTE) quoted = !quoted;
          out[written++] = byte;
        }
      }
      if (out[written - 1] === SPACE) written--;

      statements++;
      if (known?.keyed) {
        keyed.push({
          keyword: known.name,
          option: out.toString('latin1', option, value - 1),
          value: out.toString('latin1', value, written),
        });
      }
      if (known ? known.ignored : hasLocale(data, start + 1)) written = first;
      else out[written++] = STATEMENT_END;
    }
    if (statements === 0) throw new Error('it holds no statement');
    return { statements, folded: out.subarray(0, written), keyed };
  }

  private find(data: Buffer, start: number, end: number): Keyword | undefined {
    const length = end - start;
    const candidates = this.keywords[slot(length, data[start] as number)];
    if (!candidates) return undefined;
    for (const candidate of candidates) {
      let same = 1;
      while (same < length && candidate.bytes[same] === data[start + same]) same++;
      if (same === length && length === candidate.bytes.length) return candidate;
    }
    return undefined;
  }
}

function slot(length: number, firstByte: number): number {
  return ((length & 63) << 8) | firstByte;
}

/** `de.`, `zh_TW.` or `zh_tw.` */
function hasLocale(data: Buffer, at: number): boolean {
  if (!isLetter(data[at]) || !isLetter(data[at + 1])) return false;
  if (data[at + 2] === DOT) return true;
  return data[at + 2] === UNDERSCORE && isLetter(data[at + 3]) && isLetter(data[at + 4]) && data[at + 5] === DOT;
}

function isLetter(byte = 0): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}

function malformed(data: Buffer, at: number, what: string): Error {
  return new Error(`line ${data.toString('latin1', 0, at).split(/\r\n?|\n/).length}: ${what}`);
}
