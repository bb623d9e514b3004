import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { gunzipSync } from 'node:zlib';

export const MAX_BYTES = 64 * 2 ** 20;

export interface Source {
  /** One character a byte, with LF for every line end. */
  bytes: string;
  /** The bytes are UTF-8, whatever the file declares. */
  unicode: boolean;
  /** Why CUPS would refuse the file for its encoding. */
  encodingError?: string;
}

export type Decode = (bytes: string, utf8First?: boolean) => string;

const CHARSETS = new Map([
  ['isolatin2', 'iso-8859-2'],
  ['isolatin5', 'iso-8859-9'],
  ['jis83-rksj', 'shift_jis'],
  ['macstandard', 'macintosh'],
  ['windowsansi', 'windows-1252'],
]);

/** Undoes gzip, UTF-16 and a byte order mark. Throws if the data cannot be unpacked within `maxBytes`. */
export function openSource(input: Uint8Array | string, maxBytes: number): Source {
  let unicode = typeof input === 'string';
  let data = typeof input === 'string' ? Buffer.from(input) : Buffer.from(input.buffer, input.byteOffset, input.length);
  if (data[0] === 0x1f && data[1] === 0x8b) data = gunzipSync(data, { maxOutputLength: maxBytes });
  if (data.length > maxBytes) throw new Error(`it has more than ${maxBytes} bytes`);
  const encodingError = encodingErrorOf(data);
  const utf16 = utf16Of(data);
  if (utf16) data = Buffer.from(new TextDecoder(utf16).decode(data));
  const marked = data[0] === 0xef && data[1] === 0xbb && data[2] === 0xbf;
  unicode ||= marked || utf16 !== undefined;
  const bytes = data.toString('latin1', marked ? 3 : 0);
  return { bytes: bytes.includes('\r') ? bytes.replace(/\r\n?/g, '\n') : bytes, unicode, encodingError };
}

/** CUPS wants an asterisk as the first byte, so it refuses a byte order mark and UTF-16. */
export function encodingErrorOf(data: Buffer): string | undefined {
  const start = data.toString('latin1', 0, 4);
  if (start.startsWith('\xef\xbb\xbf'))
    return 'the file starts with a byte order mark (BOM), which CUPS refuses. Save it as UTF-8 without a BOM';
  if (!/^(\xff\xfe|\xfe\xff|[*\s]\0|\0[*\s])/.test(start)) return undefined;
  return 'the file is in UTF-16, which CUPS refuses. Save it as UTF-8 without a BOM, or in its *LanguageEncoding';
}

/** Tries UTF-8 first: many files declare another encoding wrongly, and one-byte text is rarely valid UTF-8. */
export function decoderFor(declared: string, unicode: boolean): Decode {
  const charset = CHARSETS.get(declared.toLowerCase());
  const decoder = charset === undefined ? undefined : new TextDecoder(charset);
  return (bytes, utf8First = false) => {
    if (!/[\x80-\xff]/.test(bytes)) return bytes;
    const data = Buffer.from(bytes, 'latin1');
    // Pairs of half-width katakana are valid UTF-8 too.
    if ((utf8First || unicode || charset !== 'shift_jis') && isUtf8(data)) return data.toString();
    // Streaming avoids a shortcut by which some versions of Node read windows-1252 as Latin-1.
    return decoder ? decoder.decode(data, { stream: true }) + decoder.decode() : bytes;
  };
}

/** Replaces each hexadecimal substring, such as `<1B>`, by its bytes. */
export function unhex(bytes: string): string {
  if (!bytes.includes('<')) return bytes;
  return bytes.replace(/<([0-9a-f][0-9a-f \t\n]*)>/gi, (_, digits: string) =>
    Buffer.from(digits.replace(/\s/g, ''), 'hex').toString('latin1'),
  );
}

function utf16Of([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}
