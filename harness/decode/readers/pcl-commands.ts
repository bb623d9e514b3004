import type { ByteReader } from '../byte-reader.js';
import { Invalid } from '../model.js';

export interface PclCommand {
  /** Without ESC and the value, and ending in a capital: `&lS`, `E`. */
  key: string;
  value: number;
  /** The value had a sign, which makes a move relative. */
  signed: boolean;
  data?: Buffer;
}

const MAX_NUMBER_LENGTH = 32;
/** Commands that end in W carry data, and so do these. */
const WITH_DATA = new Set(['*bV', '&pX']);
/** DeskJets take the direction of printing, and a mode, as a plain number. */
const WITHOUT_DATA = new Set(['&kW']);

/** Reads one escape sequence, which may combine many commands of a group. */
export function* readEscape(input: ByteReader, onUnterminated?: () => void): Generator<PclCommand, void, void> {
  const start = input.position++;
  const corrupt = () => new Invalid('an escape sequence is not PCL', start);
  let prefix = String.fromCharCode(input.byte());
  if (prefix < '!' || prefix > '~') throw corrupt();
  // DEC's LJ250 enters PCL with a sequence that has no final letter.
  if (prefix === '%' && input.peekByte() === 0x38) prefix += String.fromCharCode(input.byte());
  if (prefix >= '0' || prefix === '%8') return yield { key: prefix, value: 0, signed: false };
  if ((input.peekByte() ?? 0) >= 0x60) prefix += String.fromCharCode(input.byte());
  for (;;) {
    let [number, byte] = ['', input.byte()];
    for (; byte >= 0x2b && byte <= 0x39 && number.length < MAX_NUMBER_LENGTH; byte = input.byte())
      number += String.fromCharCode(byte);
    const value = /^[-+]?$/.test(number) ? 0 : Number(number);
    if (byte < 0x40 || byte > 0x7e || Number.isNaN(value)) throw corrupt();
    const key = prefix + String.fromCharCode(byte & ~0x20);
    const hasData = key.endsWith('W') ? !WITHOUT_DATA.has(key) : WITH_DATA.has(key);
    yield { key, value, signed: /^[-+]/.test(number), data: hasData ? input.bytes(Math.trunc(value)) : undefined };
    if (byte < 0x60) return;
    // Some drivers leave a combined sequence open and start the next.
    if (input.peekByte() === 0x1b) return onUnterminated?.();
  }
}

const MEANINGS: Record<string, string> = {
  E: 'reset',
  '%A': 'enter PCL',
  '%B': 'enter HP-GL/2',
  '&aG': 'side of the sheet',
  '&aN': 'negative motion',
  '&kW': 'print direction',
  '&lA': 'paper size',
  '&lC': 'line height',
  '&lD': 'lines an inch',
  '&lE': 'top margin',
  '&lF': 'text length',
  '&lG': 'output bin',
  '&lH': 'paper source',
  '&lL': 'perforation skip',
  '&lM': 'media type',
  '&lO': 'orientation',
  '&lP': 'page length',
  '&lS': 'duplex',
  '&lU': 'left registration',
  '&lX': 'copies',
  '&lZ': 'top registration',
  '&uD': 'unit of measure',
  '*gW': 'configure raster data',
  '*lO': 'logical operation',
  '*oD': 'depletion',
  '*oM': 'print quality',
  '*oQ': 'shingling',
  '*oW': 'driver configuration',
  '*rB': 'end raster',
  '*rC': 'end raster and reset',
  '*rF': 'raster presentation',
  '*rQ': 'raster quality',
  '*rU': 'simple colour',
  '*tI': 'gamma',
  '*tJ': 'render algorithm',
  '*tR': 'raster resolution',
  '*vN': 'source transparency',
  '*vO': 'pattern transparency',
  '*vW': 'configure image data',
};

/** As the manuals write it: `ESC &l#S (duplex)`. */
export function commandName(key: string): string {
  const written = key.length > 1 && key !== '%8' ? `${key.slice(0, -1)}#${key.slice(-1)}` : key;
  return `ESC ${written}${MEANINGS[key] ? ` (${MEANINGS[key]})` : ''}`;
}
