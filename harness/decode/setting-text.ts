import { isUtf8 } from 'node:buffer';

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

/** Bytes, given as Latin-1, with white space and control codes made visible. */
export function escapeBytes(bytes: string): string {
  return bytes.replace(/[^!-[\]-~]/g, (byte) => ESCAPES[byte] ?? hexEscape(byte));
}

/** Bytes, given as Latin-1, as UTF-8 text. Invalid text is escaped, so that different bytes stay different. */
export function decodeText(bytes: string): string {
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString() : bytes.replace(/[\x80-\xff]/g, hexEscape);
}

function hexEscape(byte: string): string {
  return `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;
}
