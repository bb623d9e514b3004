// OPL, for Kodak's inkjets and the magicolor 2480 MF: `Name=value;` commands and `Name?` queries. It is read as c2esp
// and foo2lava write it.
import type { ByteReader } from '../../byte-reader.js';
import { Invalid, Undecodable } from '../../model.js';
import { OPL_EQUIVALENCES } from './opl-images.js';
import { OplPage } from './opl-page.js';
import { hostBasedDecoder, readPiece, type PendingJob } from './pending-job.js';

export const OPL = hostBasedDecoder(
  'OPL',
  (head) => /^(LockPrinterWait\?)*Event=StartOfJob;/.test(head.toString('latin1', 0, 200)),
  readJob,
  OPL_EQUIVALENCES,
);

const NAME = /^([A-Za-z][\w.]*)(?:#(\d+)=|([=?]))/;
const OF_BAND = /^(RasterObject\.(BandHeight=|Extent=skip)|Event=EndOfBand$)/;
const [MAX_NAME, MAX_VALUE] = [80, 1 << 16];
const SEMICOLON = 0x3b;

function readJob(input: ByteReader, job: PendingJob): void {
  const values = new Map<string, string>();
  let page = new OplPage(job, values);
  let ended = false;
  while (!input.atEnd && !input.atWrapper()) {
    const start = input.position;
    const [text, name = '', length, kind] = NAME.exec(input.peek(MAX_NAME).toString('latin1')) ?? [];
    if (!text) throw new Invalid('a byte starts no command', start);
    input.position += text.length;
    if (kind === '?') {
      // The driver asks for the status at timed intervals, to keep the connection open.
      if (name === 'DeviceStatus') job.metadata(text, '', { start, end: input.position });
      else job.setting(text);
      continue;
    }
    const size = length ? Number(length) : input.peek(MAX_VALUE).indexOf(SEMICOLON);
    if (size < 0 && input.size - input.position > MAX_VALUE) throw new Undecodable(`the value of ${name} is too long`);
    const piece = readPiece(input, size);
    if (input.byte() !== SEMICOLON) throw new Invalid(`${name} does not end in a semicolon`, start);
    if (length) {
      if (name !== 'RasterObject.Data') throw new Undecodable(`the data of ${name} is not decoded`);
      page.addData(piece);
      job.framing(start, piece.start);
      job.framing(input.position - 1);
      continue;
    }
    const value = piece.data.toString('latin1');
    // Which bands are sent, and where their rows have ink, follows from the picture.
    if (OF_BAND.test(text + value)) job.builder.account(OPL_EQUIVALENCES.bands, start);
    if (name === 'RasterObject.Extent') {
      page.addExtent(value);
      if (!value.startsWith('skip')) job.derived(name, value, { start, end: input.position });
    } else if (name === 'RasterObject.BandHeight') page.startBand(value);
    else if (name === 'Event' && value === 'EndOfBand') page.endBand();
    else {
      if (name === 'RasterObject.Planes') page.endObject();
      else if (page.hasData && text + value !== 'Event=EndOfPage')
        throw new Invalid(`${name} is inside an image`, start);
      values.set(name, value);
      if (name === 'DrvVersion') job.metadata(name, value, { start, end: input.position });
      else job.setting(name, value);
    }
    if (name !== 'Event') continue;
    if (value === 'EndOfPage') {
      page.end();
      page = new OplPage(job, values);
    }
    ended = value === 'EndOfJob';
  }
  if (!ended || !page.isEmpty) throw new Invalid('the data ends before the end of the job');
}
