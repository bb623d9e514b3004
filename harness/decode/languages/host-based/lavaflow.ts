// LAVAFLOW, for Konica Minolta's magicolor: PCL's syntax, with a JBIG image for each plane. It is read as foo2lava
// writes it.
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import { Undecodable, type Duplex } from '../../model.js';
import { commandName, readEscape, type PclCommand } from '../../readers/pcl-commands.js';
import { paperOf } from '../../readers/pcl-papers.js';
import { PendingJob } from './pending-job.js';
import { colourOf, inkOf, jbigPlane, rowAt } from './planes.js';

export const LAVAFLOW: Decoder = {
  language: 'LAVAFLOW',
  recognises: (_, entered) => entered === 'LAVAFLOW',
  async decode(input, builder, context) {
    const job = new PendingJob(builder);
    readJob(input, job);
    await job.finish(context);
  },
};

const ALIGNMENT = 32;
/** No data follows these, although in PCL a command that ends in W has data. */
const DOT_COUNT = /^\x1b\*x(\d+)([CMYKZVUW])/;
const DUPLEX: Duplex[] = ['none', 'long-edge', 'short-edge'];
const PLANE_ORDER = 'YMCK';

function readJob(input: ByteReader, job: PendingJob): void {
  const latest = new Map<string, PclCommand>();
  const planes: Buffer[] = [];
  const pieces: Buffer[] = [];
  while (!input.atWrapper()) {
    const start = input.position;
    const [text, count = '', letter] = DOT_COUNT.exec(input.peek(20).toString('latin1')) ?? [];
    if (text && pieces.length === 0) {
      job.derived(`ESC *x#${letter} (dot count)`, count, { start, end: (input.position += text.length) });
      continue;
    }
    if (input.byte() !== 0x1b) throw new Undecodable(`byte ${start} starts no command`);
    input.position = start;
    for (const command of readEscape(input, () => job.setting('unfinished escape sequence'))) {
      const { key, value, data } = command;
      const name = commandName(key);
      if (data && key.startsWith('*b')) pieces.push(data);
      else if (pieces.length > 0) throw new Undecodable(`${name} at byte ${start} is inside a plane`);
      else job.setting(name, data ?? (command.signed && value >= 0 ? `+${value}` : value));
      latest.set(key, command);
      if (key === '*bW') {
        planes.push(job.jbig(pieces.splice(0), ALIGNMENT));
        job.setting('end of plane');
      } else if (key === '*rC') endPage(job, latest, planes.splice(0));
    }
  }
  if (planes.length + pieces.length > 0) throw new Undecodable('the data ends in the middle of a page');
}

function endPage(job: PendingJob, latest: Map<string, PclCommand>, planes: Buffer[]): void {
  const valueOf = (key: string) => latest.get(key)?.value;
  const format = latest.get('*gW')?.data;
  const [width, height] = [valueOf('*rS'), valueOf('*rT')];
  if (!format || !width || !height || format[1] !== planes.length || ![1, 4].includes(planes.length))
    throw new Undecodable('the planes of a page do not agree with its header');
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
  const images = planes.map((jbig, index) => jbigPlane(jbig, first, inkOf(PLANE_ORDER.at(index - planes.length))));
  job.page(header, images);
}
