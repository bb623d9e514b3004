import type { Piece } from '../../codecs/jbig-pieces.js';
import { JBIG_HEADER_BYTES } from '../../codecs/jbig.js';
import { Invalid, Undecodable } from '../../model.js';
import type { QpdlBand } from './qpdl-band.js';

const SIGNATURE = 0x39abcdef;
const PACKET_HEADER_BYTES = 32;
const STATE = { header: 0, more: 1, last: 2 };

/** With compression 0x13, the records of a colour are not bands, but packets of one JBIG stream for the whole page. */
export function piecesOf(packets: QpdlBand[]): Required<Piece>[] {
  return packets.map(({ data, number, start }, index) => {
    const part = data.subarray(PACKET_HEADER_BYTES);
    const state = index === 0 ? STATE.header : index < packets.length - 1 ? STATE.more : STATE.last;
    if (data.readUInt32BE(0) !== SIGNATURE || data.subarray(9, PACKET_HEADER_BYTES).some(Boolean))
      throw new Undecodable(`the JBIG packet at byte ${start} has an unknown header`);
    if (number !== index || data[8] !== state) throw new Invalid('a JBIG packet is missing', start);
    if (data.readUInt32BE(4) !== part.length) throw new Invalid('a JBIG packet has a wrong length', start);
    if (index === 0 && part.length !== JBIG_HEADER_BYTES)
      throw new Invalid('the first JBIG packet is no header', start);
    return { data: part, start: start + PACKET_HEADER_BYTES };
  });
}
