import { parseAttributeText } from './attribute-text.js';
import { decodeMessage } from './codec.js';
import { attribute, attributesIn, GROUPS, MalformedIpp, valuesOf, type Attribute } from './message.js';

const IDLE = 3;
/** Attributes that name files we cannot serve. CUPS would fetch them from the saved address. */
const FILES = ['printer-strings-uri', 'printer-strings-languages-supported', 'printer-icons'];
const VERBOSE_LINE = /^\s*[\w-]+ \((1setOf )?\w+\) = /m;

/** The printer's attributes in a Get-Printer-Attributes response: as it was sent, or as `ipptool --ippserver` saves it. */
export function readPrinterAttributes(saved: Uint8Array): Attribute[] {
  const data = Buffer.from(saved.buffer, saved.byteOffset, saved.length);
  if (data.length === 0) throw new MalformedIpp('it is empty');
  const isBinary = data[0] === 1 || data[0] === 2;
  const attributes = isBinary ? attributesIn(decodeMessage(data), GROUPS.printer) : fromText(data);
  if (!valuesOf(attributes, 'document-format-supported'))
    throw new MalformedIpp("it has no document-format-supported, so it is not a printer's attributes");
  return attributes;
}

/** The saved attributes as a printer at `uri` reports them. It is ready, whatever state the real one was in. */
export function servedAttributes(saved: readonly Attribute[], uri: string): Attribute[] {
  const own = [
    attribute('printer-uri-supported', 'uri', uri),
    attribute('uri-security-supported', 'keyword', 'none'),
    attribute('uri-authentication-supported', 'keyword', 'none'),
    attribute('printer-state', 'enum', IDLE),
    attribute('printer-state-reasons', 'keyword', 'none'),
    attribute('printer-is-accepting-jobs', 'boolean', true),
  ];
  const left = [...FILES, 'attributes-charset', 'attributes-natural-language', ...own.map(({ name }) => name)];
  return [...own, ...saved.filter(({ name }) => !left.includes(name))];
}

function fromText(data: Buffer): Attribute[] {
  const isUtf16 = data[0] === 0xff && data[1] === 0xfe;
  const bytes = isUtf16 ? Buffer.from(data.toString('utf16le')) : data;
  const text = bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/\r\n?/g, '\n');
  if (/^\s*ATTR\s/im.test(text)) return parseAttributeText(text);
  throw new MalformedIpp(
    VERBOSE_LINE.test(text)
      ? 'it is what ipptool -v prints, in which values cannot be told apart'
      : 'it is neither an IPP response nor text with ATTR lines',
  );
}
