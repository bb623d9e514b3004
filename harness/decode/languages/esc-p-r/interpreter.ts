// ESC/P-R, the raster language of Epson's newer inkjets. It has no public specification, and is read as Epson's escpr
// driver writes it.
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import { readRemoteMode } from '../../readers/epson-remote-mode.js';
import { PageRows } from './page.js';
import { readGeometry, readQuality, type Geometry, type Quality } from './setup.js';

/** The job opens like ESC/P2, and changes language after its remote commands. */
const OPENING = /^(?:\x1b@)*(?:\x1b\(R\x08\0\0REMOTE1.*?\x1b\0\0\0(?:\x1b@)?)?\x1b\(R.\0\0ESCPR/s;
const ESC = 0x1b;

const MEANINGS: Record<string, string> = {
  'ESC a seta': 'photo correction',
  'ESC c setc': 'copies',
  'ESC j sets': 'paper and layout',
  'ESC m setc': 'custom setting',
  'ESC m seti': 'mechanism',
  'ESC n setn': 'number of pages',
  'ESC p setn': 'page number',
  'ESC u chku': 'user check',
};

const KNOWN = /^ESC (d dsnd|p (stt|end)p|j (set|end)j|q setq)$/;

const EQUIVALENCES = {
  rows: {
    name: 'the rows and their compression',
    reason: 'They give the same dots. Each row states its place, and what is not sent stays white.',
  },
} satisfies Equivalences;

export const ESC_P_R: Decoder = {
  language: 'ESC/P-R',
  equivalences: EQUIVALENCES,
  unknownToFormat1: /^(rows in runs|row that is sent more than once|setting among the rows)$/,
  recognises: (head) => OPENING.test(head.toString('latin1')),
  decode: (input, job) => new Interpreter(input, job).run(),
};

class Interpreter {
  /** From the change of language up to `endj`. */
  private inJob = false;
  private twoSided = false;
  private copies?: number;
  private geometry?: Geometry;
  private quality?: Quality;
  private page?: PageRows;

  constructor(
    private readonly input: ByteReader,
    private readonly job: JobBuilder,
  ) {}

  run(): void {
    const { input } = this;
    while (!input.atEnd && !input.atWrapper()) {
      if (input.byte() !== ESC) {
        const at = input.position - 1;
        // Outside the job the printer reads ESC/P, which has text.
        throw this.inJob
          ? new Invalid('a command does not start with ESC', at)
          : new Undecodable(`there is no command at byte ${at}`);
      }
      const group = String.fromCharCode(input.byte());
      if (this.inJob) this.command(group);
      else this.outsideJob(group);
    }
    if (this.inJob) throw new Invalid(`the data ends in the middle of a ${this.page ? 'page' : 'job'}`);
  }

  private outsideJob(group: string): void {
    const { input, job } = this;
    if (group === '@') return job.setting('ESC @ (initialise)');
    if (group !== '(' || input.byte() !== 0x52)
      throw new Undecodable(`the command before byte ${input.position} is not known`);
    const parameters = input.bytes(input.bytes(2).readUInt16LE());
    const mode = parameters.toString('latin1', 1);
    if (mode === 'REMOTE1') {
      const commands = readRemoteMode(input, job, parameters);
      if (commands.has('LD') || commands.has('DP')) this.twoSided = Boolean(commands.get('DP')?.[1]);
      return;
    }
    if (mode !== 'ESCPR') throw new Undecodable(`the mode ${JSON.stringify(mode.slice(0, 16))} has no decoder`);
    job.setting('ESC ( R (ESC/P-R mode)', parameters);
    this.inJob = true;
  }

  private command(group: string): void {
    const { input, job, page } = this;
    const start = input.position - 2;
    const header = input.bytes(8);
    const key = `ESC ${group} ${header.toString('latin1', 4)}`;
    const data = input.bytes(header.readUInt32LE());
    if (page && key === 'ESC d dsnd') {
      job.account(EQUIVALENCES.rows, start);
      return page.addRow(data, start);
    }
    if (page && key === 'ESC p endp') return this.endPage(page, data);
    if (!page && key === 'ESC p sttp') return this.startPage(data);
    if (!page && key === 'ESC j setj') return void (this.geometry = readGeometry(data, job));
    if (!page && key === 'ESC q setq') return void (this.quality = readQuality(data, job));
    if (!page && key === 'ESC j endj') {
      [this.inJob, this.geometry, this.quality, this.copies] = [false, undefined, undefined, undefined];
      return job.setting(`${key} (end of job)`, data);
    }
    if (KNOWN.test(key)) throw new Invalid(`${key} is ${page ? 'within' : 'outside'} a page`, start);
    // An unknown command may draw, so it cannot be passed as a setting.
    if (!MEANINGS[key]) throw new Undecodable(`${JSON.stringify(key)} at byte ${start} is unknown`);
    if (key === 'ESC c setc') this.copies = data.readUInt8();
    const row = page?.lastRow;
    job.setting(`${key} (${MEANINGS[key]})`, row === undefined ? data : `${data.toString('hex')}, after the first row`);
    if (row !== undefined) job.setting('setting among the rows', `after row ${row}`);
  }

  private startPage(data: Buffer): void {
    if (!this.geometry || !this.quality) throw new Invalid('a page starts before setj and setq');
    this.job.setting('ESC p sttp (start of page)', data);
    this.page = new PageRows(this.geometry, this.quality, this.job);
  }

  private endPage(page: PageRows, data: Buffer): void {
    const { paper, area, dpi } = page.geometry;
    const { monochrome } = page.quality;
    if (page.isMarkedBlank) this.job.setting('ESC d dsnd (one dot on a blank page)');
    this.job.setting('ESC p endp (pages to follow)', data);
    this.job.page({
      paper,
      dots: area,
      resolution: { x: dpi, y: dpi },
      bits: 8,
      channels: monochrome ? 1 : 3,
      // The duplexer flips the sheet on its short edge. For the long edge, the driver rotates the backs.
      duplex: this.twoSided ? 'short-edge' : 'none',
      ...(this.copies !== undefined && { copies: this.copies }),
      picture: page.finish(),
    });
    this.page = undefined;
  }
}
