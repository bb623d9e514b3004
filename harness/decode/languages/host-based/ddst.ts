// Ricoh's DDST: PJL, with pieces of a JBIG image after `IMAGELEN` lines. It is read as foo2ddst writes it.
import { INKS } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import { JBIG_HEADER_BYTES, jbigSize } from '../../codecs/jbig.js';
import { Invalid, Undecodable } from '../../model.js';
import { hostBasedDecoder, MAX_PIECE_BYTES, readPiece } from './pending-job.js';
import { colourOf, jbigPlane, paperNamed, rowAt } from './planes.js';

/** Reads the pieces of one page. */
export const DDST = hostBasedDecoder(
  'DDST',
  (head, entered) =>
    entered === undefined && /^\0\0\x01\0\0\0..\0\0..\0\0\0\x80\0\0\x03\x48/s.test(head.toString('latin1', 0, 20)),
  (input, job) => {
    const pieces = [readPiece(input, lengthBefore(input))];
    for (let line; (line = NEXT_LENGTH.exec(input.peek(MAX_LINE).toString('latin1')));) {
      job.framing(input.position, (input.position += line[0].length));
      pieces.push(readPiece(input, Number(line[1])));
    }
    if (!input.startsWith(Buffer.from('@PJL'))) throw new Invalid('no PJL follows the stated length of an image');
    const stream = job.jbig(pieces, { maxBytes: JBIG_HEADER_BYTES + MAX_PIECE_BYTES });
    const dots = jbigSize(stream.jbig);
    const dpi = Number(job.builder.pjlValue('RESOLUTION'));
    const header = { paper: paperNamed(job.builder.pjlValue('PAPER')), dots, resolution: { x: dpi, y: dpi }, bits: 1 };
    job.page({ ...header, ...colourOf(1) }, [jbigPlane(stream, rowAt(header), INKS.black)]);
  },
);

const MAX_LINE = 40;
const NEXT_LENGTH = /^@PJL +SET +IMAGELEN *= *(\d+)\r?\n/;

/** The first line was read as PJL. */
function lengthBefore(input: ByteReader): number {
  const start = input.position;
  input.position = Math.max(0, start - MAX_LINE);
  const line = /@PJL SET IMAGELEN=(\d+)\r\n$/.exec(input.bytes(start - input.position).toString('latin1'));
  if (!line) throw new Undecodable('a JBIG image does not follow `@PJL SET IMAGELEN`');
  return Number(line[1]);
}
