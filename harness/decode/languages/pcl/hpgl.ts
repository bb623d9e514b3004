import type { ByteReader } from '../../byte-reader.js';
import { Undecodable } from '../../model.js';

/** The commands around RTL raster. None of them marks the page while the pen is up. */
const HARMLESS = new Set('BP EC IN MC MG MT NP PA PG PS PU QL RP SP ST TR'.split(' '));

/** Reads HP-GL/2 up to the next escape sequence. */
export function* readHpgl(input: ByteReader): Generator<{ mnemonic: string; parameters: string }> {
  while (!input.atEnd && input.peekByte() !== 0x1b) {
    const text = input.peek(1024).toString('latin1');
    const [whole, mnemonic, parameters = ''] = /^(?:[\s;\0]+|([A-Z]{2})((?:"[^"]*"|[-+., \d])*))/.exec(text) ?? [];
    if (!whole || (mnemonic && !HARMLESS.has(mnemonic)))
      throw new Undecodable(`the HP-GL/2 drawing at byte ${input.position} is not decoded`);
    input.position += whole.length;
    if (mnemonic) yield { mnemonic, parameters };
  }
}
