import { integerBytes, MalformedIpp, TAGS, type Attribute, type Value } from './message.js';
import { DOTS_PER } from './value-text.js';

const TOKEN = /\s+|#[^\n]*|"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([{},]|[^\s{},"'#]+)/sy;
const SHORT_NAMES = {
  text: TAGS.textWithoutLanguage,
  name: TAGS.nameWithoutLanguage,
  language: TAGS.naturalLanguage,
  mimetype: TAGS.mimeMediaType,
  begCollection: TAGS.collection,
};
const SYNTAXES = new Map(Object.entries({ ...TAGS, ...SHORT_NAMES }).map(([name, tag]) => [name.toLowerCase(), tag]));
const MAX_VALUE_BYTES = 32767;
const MAX_DEPTH = 32;

/** Reads the `ATTR` lines that `ipptool --ippserver` writes. Each character of `text` is a byte. */
export function parseAttributeText(text: string): Attribute[] {
  const tokens = new Tokens(text);
  const attributes: Attribute[] = [];
  while (tokens.peek() !== undefined) attributes.push(readAttribute(tokens, 0));
  return attributes;
}

function readAttribute(tokens: Tokens, depth: number): Attribute {
  const [keyword, word] = [depth > 0 ? 'MEMBER' : 'ATTR', tokens.next()];
  if (word.toUpperCase() !== keyword) throw tokens.error(`expected ${keyword}, not "${word}"`);
  if (depth > MAX_DEPTH) throw tokens.error('collections are nested too deeply');
  const syntax = tokens.next();
  const tag = SYNTAXES.get(syntax.toLowerCase());
  if (!tag || tag === TAGS.endCollection || tag === TAGS.memberAttrName) throw tokens.error(`"${syntax}" is no syntax`);
  const name = tokens.next();
  if (tag < TAGS.integer) return { name, values: [{ tag, bytes: Buffer.alloc(0) }] };
  const values: Value[] = [];
  do {
    const text = tokens.next();
    const bytes = bytesOf(tag, text);
    if (!bytes || bytes.length > MAX_VALUE_BYTES)
      throw tokens.error(`"${text.slice(0, 40)}" is no ${syntax}, in ${name}`);
    const members: Attribute[] | undefined = tag === TAGS.collection ? [] : undefined;
    while (members && !tokens.skip('}')) members.push(readAttribute(tokens, depth + 1));
    values.push({ tag, bytes, members });
  } while (tokens.skip(','));
  return { name, values };
}

function bytesOf(tag: number, text: string): Buffer | undefined {
  const numbers = (pattern: RegExp) => pattern.exec(text)?.slice(1).filter(Boolean).map(Number);
  const integers = (values?: number[]) =>
    values?.every((each) => each === (each | 0)) ? integerBytes(...values) : undefined;
  switch (tag) {
    case TAGS.collection:
      return text === '{' ? Buffer.alloc(0) : undefined;
    case TAGS.integer:
    case TAGS.enum:
      return integers(numbers(/^(-?\d+|0x[\da-f]+)$/i));
    case TAGS.rangeOfInteger:
      return integers(numbers(/^(-?\d+)-(-?\d+)$/));
    case TAGS.boolean:
      return /^(true|false)$/i.test(text) ? Buffer.from([Number(/^t/i.test(text))]) : undefined;
    case TAGS.resolution: {
      const [x = NaN, y = x] = numbers(/^(\d+)(?:x(\d+))?(?:dpi|dpcm)$/) ?? [];
      const sizes = integers([x, y]);
      return sizes && Buffer.from([...sizes, text.endsWith('dpi') ? DOTS_PER.dpi : DOTS_PER.dpcm]);
    }
    case TAGS.dateTime: {
      const [year, ...rest] = numbers(/^(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)Z$/) ?? [];
      return year === undefined ? undefined : Buffer.from([year >> 8, year, ...rest, 0, '+'.charCodeAt(0), 0, 0]);
    }
    case TAGS.textWithLanguage:
    case TAGS.nameWithLanguage:
      // ipptool does not save the language.
      return Buffer.from(`\0\x02en${String.fromCharCode(text.length >> 8, text.length & 255)}${text}`, 'latin1');
    default:
      return Buffer.from(text, 'latin1');
  }
}

class Tokens {
  private position = 0;
  private ahead?: { text: string; isQuoted: boolean };

  constructor(private readonly source: string) {}

  peek(): string | undefined {
    while (!this.ahead && this.position < this.source.length) {
      TOKEN.lastIndex = this.position;
      const [whole, double, single, bare] = TOKEN.exec(this.source) ?? [];
      if (!whole) throw this.error('a quote is not closed');
      this.position += whole.length;
      const text = bare ?? (double ?? single)?.replace(/\\(.)/gs, '$1');
      if (text !== undefined) this.ahead = { text, isQuoted: bare === undefined };
    }
    return this.ahead?.text;
  }

  next(): string {
    const text = this.peek();
    if (text === undefined) throw this.error('it ends in the middle of an attribute');
    this.ahead = undefined;
    return text;
  }

  skip(mark: string): boolean {
    const isNext = this.peek() === mark && !this.ahead?.isQuoted;
    if (isNext) this.next();
    return isNext;
  }

  error(problem: string): MalformedIpp {
    return new MalformedIpp(`line ${this.source.slice(0, this.position).split('\n').length}: ${problem}`);
  }
}
