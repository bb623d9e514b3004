// HP's Lightweight Imaging Device Interface Language, in which the host drives each sweep of the print head. It has no
// public specification, and is read as HPLIP's hpcups writes it.
import type { Size } from '../../../picture/picture.js';
import { Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import { drawSweep } from './draw-sweep.js';
import { HEADER_BYTES, readPacket, type Packet } from './packet.js';
import { parseSweep, UNITS, type Sweep } from './sweep.js';

/** The header of the sync packet that starts a job. */
const SYNC = Buffer.from('24010000070000000800', 'hex');
const LINK_PACKETS: Record<number, string> = { 6: 'reset', 7: 'sync', 8: 'sync complete' };
const COMMAND = { job: 0, loadPage: 1, ejectPage: 2, printSweep: 3, sweepData: 4 };
const LOAD_PAGE_FIELDS = ['media type', 'media source', 'media destination', 'quality', 'special load'];
/** hpcups counts commands from here, and starts again after each page and before the count overflows. */
const FIRST_REFERENCE = 6;
const HIGH_REFERENCE = 64000;
const DATA_PADDING = 'ffffff';
/** What hpcups keeps to. The sizes themselves follow from the picture, so only a larger one is recorded. */
const MAX_PACKET_BYTES = 2048;
const NOZZLES = { 1: { black: 400, colour: 100 }, 2: { black: 400, colour: 200 } };

const EQUIVALENCES = {
  sweeps: {
    name: 'the number, place and size of sweeps',
    reason: "They show in the dots. A sweep's other fields are settings, and so are more nozzles than hpcups uses.",
  },
  data: {
    name: 'the data of sweeps',
    reason: 'Each bit is a dot. The printer joins the packets, and a larger one than hpcups sends is a setting.',
  },
  references: { name: 'the numbers of commands', reason: 'They count the packets of a page, and are verified.' },
} satisfies Equivalences;

export const LIDIL: Decoder = {
  language: 'LIDIL',
  equivalences: EQUIVALENCES,
  unknownToFormat1: /^LIDIL (left margin|nozzles|data packet)$/,
  recognises: (head) => head.subarray(0, SYNC.length).equals(SYNC),
  decode: (input, job) => new Interpreter(input, job).run(),
};

class Interpreter {
  private page?: { paper: Size; sheet: Sheet };
  /** By the colours of a sweep, how far down the page the latest one was. */
  private readonly reached = new Map<string, number>();
  private reference = FIRST_REFERENCE;
  private jobId?: number;

  constructor(
    private readonly input: ByteReader,
    private readonly job: JobBuilder,
  ) {}

  run(): void {
    while (!this.input.atEnd && !this.input.atWrapper()) {
      const packet = this.next();
      const { type, command, options, data, start } = packet;
      if (type !== 0) this.linkPacket(packet);
      else if (!Object.values(COMMAND).includes(command))
        throw new Undecodable(`the command ${command} before byte ${start} is not decoded`);
      else if (data.length > 0) throw new Invalid('data belongs to no sweep', start);
      else if (command === COMMAND.job) this.jobCommand(packet);
      else if (command === COMMAND.loadPage && !this.page) this.loadPage(options);
      else if (command === COMMAND.printSweep && this.page) this.printSweep(packet, this.page.sheet);
      else if (command === COMMAND.ejectPage && this.page) {
        this.job.setting('LIDIL eject page', options);
        // The header ends with the number of the command and the length of its data.
        this.job.account(EQUIVALENCES.references, start - 4, start - 2);
        this.job.page({ paper: this.page.paper, picture: this.page.sheet.finish() });
        this.page = undefined;
        this.reached.clear();
      } else throw new Invalid(`the command ${command} is out of place`, start);
    }
    if (this.page) throw new Invalid('the last page is not ejected');
  }

  private next(): Packet {
    const packet = readPacket(this.input);
    if (packet.type !== 0) return packet;
    const restarts = packet.reference === FIRST_REFERENCE && (!this.page || this.reference >= HIGH_REFERENCE);
    if (!restarts && packet.reference !== this.reference + 1)
      throw new Invalid('a command is missing or repeated', packet.start - HEADER_BYTES);
    this.reference = packet.reference;
    return packet;
  }

  private linkPacket({ type, command, reference, options, data }: Packet): void {
    const name = LINK_PACKETS[type];
    if (!name || command !== 0 || reference !== 0) throw new Undecodable(`a packet of type ${type} is not decoded`);
    const content = Buffer.concat([options, data]);
    this.job.setting(`LIDIL ${name}`, content.some(Boolean) ? content : `${options.length} + ${data.length} NULs`);
  }

  private jobCommand({ options, start }: Packet): void {
    const id = options.readUInt32BE(1);
    if (options[0] === 0) this.jobId = id;
    this.job.setting('LIDIL job command', Buffer.concat([options.subarray(0, 1), options.subarray(5)]));
    if (id === this.jobId) this.job.metadata('LIDIL job ID', String(id), { start: start + 1, end: start + 5 });
    else this.job.setting('LIDIL ID of another job', id);
  }

  private loadPage(options: Buffer): void {
    const [width, height] = [options.readUInt32BE(5), options.readUInt32BE(9)];
    LOAD_PAGE_FIELDS.forEach((name, at) => this.job.setting(`LIDIL ${name}`, options.readInt8(at)));
    this.job.setting('LIDIL media size', `${width} × ${height}`);
    this.job.setting('LIDIL load page options', options.subarray(13));
    const paper = { width: (width * 72) / UNITS, height: (height * 72) / UNITS };
    this.page = { paper, sheet: this.job.sheet(paper) };
  }

  private printSweep({ options, start }: Packet, sheet: Sheet): void {
    const sweep = parseSweep(options);
    const colours = sweep.colours.join(', ');
    if (sweep.y < (this.reached.get(colours) ?? -Infinity)) throw new Invalid('a sweep goes back up the page', start);
    this.reached.set(colours, sweep.y);
    this.job.account(EQUIVALENCES.sweeps, start - HEADER_BYTES);
    this.job.uses(`LIDIL sweep (${colours})`, sweep.settings);
    this.job.uses('LIDIL sweep direction', sweep.isRightToLeft ? 'right to left' : 'left to right');
    this.job.uses('LIDIL left margin', sweep.margin);
    const nozzles = NOZZLES[sweep.version][colours === 'black' ? 'black' : 'colour'];
    if (sweep.nozzles > nozzles) this.job.uses('LIDIL nozzles', `more than ${nozzles} for ${colours}`);
    drawSweep(sheet, sweep, this.readData(sweep));
  }

  private readData({ bytes }: Sweep): Buffer {
    const from = this.input.position;
    const parts: Buffer[] = [];
    for (let missing = bytes; missing > 0;) {
      const { type, command, options, data, start } = this.next();
      if (type !== 0 || command !== COMMAND.sweepData || data.length === 0 || data.length > missing)
        throw new Invalid('the data of a sweep has the wrong length', start);
      if (options.readUInt16BE() !== data.length || options.toString('hex', 2) !== DATA_PADDING)
        throw new Undecodable(`the sweep data at byte ${start} is compressed or damaged`);
      if (data.length > MAX_PACKET_BYTES) this.job.uses('LIDIL data packet', `more than ${MAX_PACKET_BYTES} bytes`);
      parts.push(data);
      missing -= data.length;
    }
    this.job.account(EQUIVALENCES.data, from);
    return Buffer.concat(parts);
  }
}
