// LAVAFLOW, for Konica Minolta's magicolor: PCL's syntax, with a JBIG image for each plane. It is read as foo2lava
// writes it.
import type { ByteReader } from '../../byte-reader.js';
import type { Piece } from '../../codecs/jbig-pieces.js';
import type { JbigStream } from '../../codecs/jbig.js';
import { Invalid, Undecodable, type Duplex } from '../../model.js';
import { commandName, readEscape, type PclCommand } from '../../readers/pcl-commands.js';
import { paperOf } from '../../readers/pcl-papers.js';
import { hostBasedDecoder, MAX_PIECE_BYTES, type PendingJob } from './pending-job.js';
import { colourOf, inkOf, jbigPlane, rowAt } from './planes.js';

export const LAVAFLOW = hostBasedDecoder('LAVAFLOW', (_, entered) => entered === 'LAVAFLOW', readJob);

const PIECES = { alignment: 32, maxBytes: MAX_PIECE_BYTES };
const ONE_PIECE = /^\x1b\*b\d+[VW]/;
const [ESC, FORM_FEED] = [0x1b, 0x0c];
/** No data follows these, although in PCL a command that ends in W has data. */
const DOT_COUNT = /^\x1b\*x(\d+)([CMYKZVUW])/;
const DUPLEX: Duplex[] = ['none', 'long-edge', 'short-edge'];
const PLANE_ORDER = 'YMCK';

function readJob(input: ByteReader, job: PendingJob): void {
  const latest = new Map<string, PclCommand>();
  const planes: JbigStream[] = [];
  const pieces: Piece[] = [];
  while (!input.atWrapper()) {
    const start = input.position;
    const head = input.peek(20).toString('latin1');
    const [text, count = '', letter] = DOT_COUNT.exec(head) ?? [];
    if (text && pieces.length === 0) {
      job.dotCount(`ESC *x#${letter} (dot count)`, count, { start, end: (input.position += text.length) });
      continue;
    }
    const byte = input.byte();
    if (byte === FORM_FEED && pieces.length === 0)
      throw new Undecodable(`the form feed at byte ${start} is not decoded`);
    if (byte !== ESC) throw new Invalid('a byte starts no command', start);
    job.framing(start, start + (ONE_PIECE.exec(head)?.[0].length ?? 0));
    input.position = start;
    for (const command of readEscape(input, () => job.setting('unfinished escape sequence'))) {
      const { key, value, data } = command;
      const name = commandName(key);
      if (data && key.startsWith('*b')) pieces.push({ data, start: input.position - data.length });
      else if (pieces.length > 0) throw new Invalid(`${name} is inside a plane`, start);
      else job.setting(name, data ?? (command.signed && value >= 0 ? `+${value}` : value));
      latest.set(key, command);
      if (key === '*bW') {
        planes.push(job.jbig(pieces.splice(0), PIECES, latest.get('*rT')?.value));
        job.setting('end of plane');
      } else if (key === '*rC') endPage(job, latest, planes.splice(0));
    }
  }
  if (planes.length + pieces.length > 0) throw new Invalid('the data ends in the middle of a page');
}

function endPage(job: PendingJob, latest: Map<string, PclCommand>, planes: JbigStream[]): void {
  const valueOf = (key: string) => latest.get(key)?.value;
  const format = latest.get('*gW')?.data;
  const [width, height] = [valueOf('*rS'), valueOf('*rT')];
  if (!format || !width || !height || format[1] !== planes.length || ![1, 4].includes(planes.length))
    throw new Invalid('the planes of a page do not agree with its header');
  const header = {
    paper: paperOf({ pcl: valueOf('&lA') }),
    dots: { width, height },
    resolution: { x: format.readUInt16BE(2), y: format.readUInt16BE(4) },
    bits: 1,
    duplex: DUPLEX[valueOf('&lS') ?? NaN],
    copies: valueOf('&lX'),
    ...colourOf(planes.length),
  };
  const unit = 72 / (valueOf('&uD') ?? header.resolution.x);
  const first = { ...rowAt(header), x: (valueOf('*pX') ?? 0) * unit, y: (valueOf('*pY') ?? 0) * unit };
  const images = planes.map((stream, index) => jbigPlane(stream, first, inkOf(PLANE_ORDER.at(index - planes.length))));
  job.page(header, images);
}
