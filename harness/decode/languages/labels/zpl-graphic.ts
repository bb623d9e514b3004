import { Invalid, Undecodable } from '../../model.js';
import { COMMAND_EQUIVALENCES, type CommandReader } from '../../readers/command-table.js';
import { MAX_ROW_BYTES, MAX_ROWS } from './bitmap.js';

export interface Graphic {
  data: Uint8Array;
  rowBytes: number;
}

/** Reads the hexadecimal digits of `~DG` or `^GFA`, with ZPL's repeat counts and its codes for whole rows. */
export function readGraphic({ input, job }: CommandReader, size: number, rowBytes: number): Graphic {
  const refusal = `a graphic cannot have ${size} bytes in rows of ${rowBytes}`;
  if (rowBytes === 0) throw new Invalid(refusal);
  if (!(rowBytes <= MAX_ROW_BYTES && size % rowBytes === 0 && size / rowBytes <= MAX_ROWS))
    throw new Undecodable(refusal);
  if (/^[\r\n]*:[BZ]64:/.test(input.peek(8).toString('latin1')))
    throw new Undecodable('a graphic in Base64 cannot be drawn');
  const data = new Uint8Array(size);
  const [start, rowDigits] = [input.position, rowBytes * 2];
  let [at, repeat] = [0, 0];
  const put = (digit: number, count: number) => {
    if (at + count > size * 2) throw new Invalid('a run passes the end of its graphic');
    if ((at % rowDigits) + count > rowDigits) job.uses('use of runs that pass the end of a row');
    for (const end = at + count; at < end; at++) (data[at >> 1] as number) |= at & 1 ? digit : digit << 4;
  };
  while (at < size * 2) {
    const code = input.byte();
    const letter = String.fromCharCode(code);
    const digit = parseInt(letter, 16);
    if (digit >= 0) {
      if (letter >= 'a') job.uses('use of lower-case digits');
      put(digit, repeat || 1);
      repeat = 0;
    } else if (letter >= 'G' && letter <= 'Y') repeat += code - 0x46;
    else if (letter >= 'g' && letter <= 'z') repeat += (code - 0x66) * 20;
    else if (repeat === 0 && (letter === ',' || letter === '!'))
      put(letter === ',' ? 0 : 15, rowDigits - (at % rowDigits));
    else if (repeat === 0 && letter === ':' && at > 0 && at % rowDigits === 0) {
      data.copyWithin(at / 2, at / 2 - rowBytes, at / 2);
      at += rowDigits;
    } else if (letter === '^' || letter === '~') throw new Invalid('a graphic has too few rows', input.position - 1);
    else if (letter !== '\r' && letter !== '\n')
      throw new Invalid('a graphic has a code that is unknown or out of place', input.position - 1);
  }
  job.account(COMMAND_EQUIVALENCES.rows, start);
  return { data, rowBytes };
}
