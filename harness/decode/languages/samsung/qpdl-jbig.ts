import { JBIG_HEADER_BYTES } from '../../codecs/jbig.js';
import { Undecodable } from '../../model.js';
import type { QpdlBand } from './qpdl-band.js';

const SIGNATURE = 0x39abcdef;
const PACKET_HEADER_BYTES = 32;
const STATE = { header: 0, more: 1, last: 2 };

/** With compression 0x13, the records of a colour are not bands, but packets of one JBIG stream for the whole page. */
export function joinPackets(packets: QpdlBand[]): Buffer {
  const parts = packets.map(({ data, number }, index) => {
    const expected = Buffer.alloc(PACKET_HEADER_BYTES);
    const part = data.subarray(PACKET_HEADER_BYTES);
    expected.writeUInt32BE(SIGNATURE);
    expected.writeUInt32BE(part.length, 4);
    expected[8] = index === 0 ? STATE.header : index < packets.length - 1 ? STATE.more : STATE.last;
    if (number !== index || !expected.equals(data.subarray(0, PACKET_HEADER_BYTES)))
      throw new Undecodable('a JBIG packet is missing, or has an unknown header');
    return part;
  });
  if (parts[0]?.length !== JBIG_HEADER_BYTES) throw new Undecodable('the first JBIG packet is no JBIG header');
  return Buffer.concat(parts);
}
