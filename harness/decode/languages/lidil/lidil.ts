// HP's Lightweight Imaging Device Interface Language, in which the host drives each sweep of the print head. It has no
// public specification, and is read as HPLIP's hpcups writes it.
import type { Size } from '../../../picture/picture.js';
import { Sheet } from '../../../picture/sheet.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable } from '../../model.js';
import { drawSweep } from './draw-sweep.js';
import { readPacket, type Packet } from './packet.js';
import { parseSweep, UNITS } from './sweep.js';

/** The header of the sync packet that starts a job. */
const SYNC = Buffer.from('24010000070000000800', 'hex');
const LINK_PACKETS: Record<number, string> = { 6: 'reset', 7: 'sync', 8: 'sync complete' };
const COMMAND = { job: 0, loadPage: 1, ejectPage: 2, printSweep: 3, sweepData: 4 };
const LOAD_PAGE_FIELDS = ['media type', 'media source', 'media destination', 'quality', 'special load'];
/** hpcups counts commands from here, and starts again after each page and before the count overflows. */
const FIRST_REFERENCE = 6;
const DATA_PADDING = 'ffffff';

export const LIDIL: Decoder = {
  language: 'LIDIL',
  recognises: (head) => head.subarray(0, SYNC.length).equals(SYNC),
  decode: (input, job) => new Interpreter(input, job).run(),
};

class Interpreter {
  private page?: { paper: Size; sheet: Sheet };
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
      else if (data.length > 0) throw new Undecodable(`the data after byte ${start} belongs to no sweep`);
      else if (command === COMMAND.job) this.jobCommand(packet);
      else if (command === COMMAND.loadPage && !this.page) this.loadPage(options);
      else if (command === COMMAND.printSweep && this.page) this.printSweep(options, this.page.sheet);
      else if (command === COMMAND.ejectPage && this.page) {
        this.job.setting('LIDIL eject page', options);
        this.job.page({ paper: this.page.paper, picture: this.page.sheet.finish() });
        this.page = undefined;
      } else throw new Undecodable(`the command ${command} before byte ${start} is unknown or out of place`);
    }
    if (this.page) throw new Undecodable('the last page is not ejected');
  }

  private next(): Packet {
    const packet = readPacket(this.input);
    if (packet.type !== 0) return packet;
    if (packet.reference !== FIRST_REFERENCE && packet.reference !== this.reference + 1)
      throw new Undecodable(`a command is missing before byte ${packet.start}`);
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

  private printSweep(options: Buffer, sheet: Sheet): void {
    const sweep = parseSweep(options);
    const parts: Buffer[] = [];
    for (let missing = sweep.bytes; missing > 0;) {
      const { type, command, options, data, start } = this.next();
      if (type !== 0 || command !== COMMAND.sweepData || data.length === 0 || data.length > missing)
        throw new Undecodable(`the data of a sweep has the wrong length, at byte ${start}`);
      if (options.readUInt16BE() !== data.length || options.toString('hex', 2) !== DATA_PADDING)
        throw new Undecodable(`the sweep data at byte ${start} is compressed or damaged`);
      parts.push(data);
      missing -= data.length;
    }
    this.job.uses(`LIDIL sweep (${sweep.colours.join(', ')})`, sweep.settings);
    this.job.uses('LIDIL sweep direction', sweep.isRightToLeft ? 'right to left' : 'left to right');
    drawSweep(sheet, sweep, Buffer.concat(parts));
  }
}
