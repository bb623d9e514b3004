// OPL, for Kodak's inkjets and the magicolor 2480 MF: `Name=value;` commands and `Name?` queries. It is read as c2esp
// and foo2lava write it.
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import { Undecodable } from '../../model.js';
import { OplPage } from './opl-page.js';
import { PendingJob } from './pending-job.js';

export const OPL: Decoder = {
  language: 'OPL',
  recognises: (head) => /^(LockPrinterWait\?)*Event=StartOfJob;/.test(head.toString('latin1', 0, 200)),
  async decode(input, builder, context) {
    const job = new PendingJob(builder);
    readJob(input, job);
    await job.finish(context);
  },
};

const NAME = /^([A-Za-z][\w.]*)(?:#(\d+)=|([=?]))/;
const [MAX_NAME, MAX_VALUE] = [80, 1 << 16];
const SEMICOLON = 0x3b;

function readJob(input: ByteReader, job: PendingJob): void {
  const values = new Map<string, string>();
  let page = new OplPage(job, values);
  let ended = false;
  while (!input.atEnd && !input.atWrapper()) {
    const start = input.position;
    const [text, name = '', length, kind] = NAME.exec(input.peek(MAX_NAME).toString('latin1')) ?? [];
    if (!text) throw new Undecodable(`byte ${start} starts no command`);
    input.position += text.length;
    if (kind === '?') {
      // The driver asks for the status at timed intervals, to keep the connection open.
      if (name === 'DeviceStatus') job.metadata(text, '', { start, end: input.position });
      else job.setting(text);
      continue;
    }
    const bytes = input.bytes(length ? Number(length) : input.peek(MAX_VALUE).indexOf(SEMICOLON));
    if (input.byte() !== SEMICOLON) throw new Undecodable(`${name} at byte ${start} does not end in a semicolon`);
    if (length) {
      if (name !== 'RasterObject.Data') throw new Undecodable(`the data of ${name} is not decoded`);
      page.addData(bytes);
      continue;
    }
    const value = bytes.toString('latin1');
    // Which bands are sent, and where their rows have ink, follows from the picture.
    if (name === 'RasterObject.Extent') {
      page.addExtent(value);
      if (!value.startsWith('skip')) job.derived(name, value, { start, end: input.position });
    } else if (name === 'RasterObject.BandHeight') page.startBand(value);
    else if (name === 'Event' && value === 'EndOfBand') page.endBand();
    else {
      if (name === 'RasterObject.Planes') page.endObject();
      else if (name !== 'Event' && page.hasData) throw new Undecodable(`${name} at byte ${start} is inside an image`);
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
  if (!ended || !page.isEmpty) throw new Undecodable('the data ends before the end of the job');
}
