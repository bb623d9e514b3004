import type { ByteReader } from '../../byte-reader.js';
import { Undecodable } from '../../model.js';
import { MAX_ROW_BYTES, MAX_ROWS } from './bitmap.js';

export interface Graphic {
  data: Uint8Array;
  rowBytes: number;
}

/** Reads the hexadecimal digits of `~DG` or `^GFA`, with ZPL's repeat counts and its codes for whole rows. */
export function readGraphic(input: ByteReader, size: number, rowBytes: number): Graphic {
  if (!(rowBytes > 0 && rowBytes <= MAX_ROW_BYTES && size % rowBytes === 0 && size / rowBytes <= MAX_ROWS))
    throw new Undecodable(`a graphic cannot have ${size} bytes in rows of ${rowBytes}`);
  const data = new Uint8Array(size);
  const rowDigits = rowBytes * 2;
  let [at, repeat] = [0, 0];
  const put = (digit: number, count: number) => {
    if (at + count > size * 2) throw new Undecodable(`a run passes the end of its graphic, at byte ${input.position}`);
    for (const end = at + count; at < end; at++) (data[at >> 1] as number) |= at & 1 ? digit : digit << 4;
  };
  while (at < size * 2) {
    const code = input.byte();
    const letter = String.fromCharCode(code);
    const digit = parseInt(letter, 16);
    if (digit >= 0) {
      put(digit, repeat || 1);
      repeat = 0;
    } else if (letter >= 'G' && letter <= 'Y') repeat += code - 0x46;
    else if (letter >= 'g' && letter <= 'z') repeat += (code - 0x66) * 20;
    else if (repeat === 0 && (letter === ',' || letter === '!'))
      put(letter === ',' ? 0 : 15, rowDigits - (at % rowDigits));
    else if (repeat === 0 && letter === ':' && at > 0 && at % rowDigits === 0) {
      data.copyWithin(at / 2, at / 2 - rowBytes, at / 2);
      at += rowDigits;
    } else if (letter !== '\r' && letter !== '\n')
      throw new Undecodable(`byte ${input.position - 1} is not part of a hexadecimal graphic`);
  }
  return { data, rowBytes };
}
