// Ricoh's DDST: PJL, with pieces of a JBIG image after `IMAGELEN` lines. It is read as foo2ddst writes it.
import { INKS } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import { jbigSize } from '../../codecs/jbig.js';
import type { Decoder } from '../../decoder.js';
import { Undecodable } from '../../model.js';
import { PendingJob } from './pending-job.js';
import { colourOf, jbigPlane, paperNamed, rowAt } from './planes.js';

/** Reads the pieces of one page. */
export const DDST: Decoder = {
  language: 'DDST',
  recognises: (head, entered) =>
    entered === undefined && /^\0\0\x01\0\0\0..\0\0..\0\0\0\x80\0\0\x03\x48/s.test(head.toString('latin1', 0, 20)),
  async decode(input, builder, context) {
    const job = new PendingJob(builder);
    const pieces = [input.bytes(lengthBefore(input))];
    for (let line; (line = NEXT_LENGTH.exec(input.peek(MAX_LINE).toString('latin1')));) {
      input.position += line[0].length;
      pieces.push(input.bytes(Number(line[1])));
    }
    if (!input.startsWith(Buffer.from('@PJL'))) throw new Undecodable('the data ends in the middle of a page');
    const jbig = job.jbig(pieces);
    const dots = jbigSize(jbig);
    const dpi = Number(builder.pjlValue('RESOLUTION'));
    const header = { paper: paperNamed(builder.pjlValue('PAPER')), dots, resolution: { x: dpi, y: dpi }, bits: 1 };
    job.page({ ...header, ...colourOf(1) }, [jbigPlane(jbig, rowAt(header), INKS.black)]);
    await job.finish(context);
  },
};

const MAX_LINE = 40;
const NEXT_LENGTH = /^@PJL SET IMAGELEN=(\d+)\r\n/;

/** The first line was read as PJL. */
function lengthBefore(input: ByteReader): number {
  const start = input.position;
  input.position = Math.max(0, start - MAX_LINE);
  const line = /@PJL SET IMAGELEN=(\d+)\r\n$/.exec(input.bytes(start - input.position).toString('latin1'));
  if (!line) throw new Undecodable('a JBIG image does not follow `@PJL SET IMAGELEN`');
  return Number(line[1]);
}
