// PCL XL, the binary page language of PCL 6, which HP's "PCL XL Feature Reference" specifies. It is read as
// Ghostscript's pxlmono and pxlcolor devices write it. HP's Fast Raster and JetReady are read as HPLIP writes them.
import type { Point } from '../../../picture/picture.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type PageHeader } from '../../model.js';
import { paperOf, type PagePaper } from '../../readers/pcl-papers.js';
import { Fonts } from './fonts.js';
import { readOperation, skipWhiteSpace, type Operation } from './operations.js';
import { CLASS_3, EQUIVALENCES, OUTSIDE } from './operators.js';
import { OpenPage } from './page.js';
import { record } from './settings.js';
import { checkSyntax } from './syntax.js';
import { EXTENSIONS } from './vendor-raster.js';

/** Inches, millimetres and tenths of them, to the inch. */
const MEASURES = [1, 25.4, 254];
const PAGE = ['Page'];

export const PCL_XL: Decoder = {
  language: 'PCL XL',
  equivalences: EQUIVALENCES,
  unknownToFormat1:
    /^(PCL XL (use of|repeated attribute|font header|JPEG|setting after|stream header without)|Fast Raster block)/,
  recognises: (head) => /^[()] HP-PCL XL;/.test(head.toString('latin1', 0, 12)),
  decode: decodeStream,
};

async function decodeStream(input: ByteReader, job: JobBuilder): Promise<void> {
  const printer = new Printer(job, readStreamHeader(input, job));
  skipWhiteSpace(input, job);
  while (!input.atEnd && !input.atWrapper()) {
    const start = input.position;
    try {
      const operation = readOperation(input, job);
      checkSyntax(operation);
      record(operation, job, { start, end: input.position });
      const pending = printer.execute(operation);
      if (pending) await pending;
    } catch (error) {
      throw error instanceof Invalid ? new Invalid(error.message, error.offset ?? start) : error;
    }
  }
  const [session, page] = printer.blocks;
  if (session) throw new Invalid(`the data ends in the middle of a ${page === 'Page' ? 'page' : 'session'}`);
}

class Printer {
  /** What has begun and not ended, from the outside in. */
  readonly blocks: string[] = [];
  private session?: { units: Point; fonts: Fonts };
  private page?: OpenPage;
  private isDataSourceOpen = false;

  constructor(
    private readonly job: JobBuilder,
    private readonly protocolClass: number,
  ) {}

  /** Returns a promise only for the operators that need one, because a page can have millions. */
  execute(operation: Operation): Promise<void> | undefined {
    this.followBlocks(operation);
    const { name } = operation;
    const { job, session, page } = this;
    if (name === 'BeginSession' || !session) {
      const [[x, y], measure] = [operation.point('UnitsPerMeasure'), MEASURES[operation.number('Measure')] as number];
      const units: Point = [x * measure, y * measure];
      [this.session, this.isDataSourceOpen] = [{ units, fonts: new Fonts(job, units) }, false];
    } else if (name === 'OpenDataSource') {
      if (this.isDataSourceOpen) throw new Invalid('the data source is already open');
      if (operation.number('DataOrg') !== 1) throw new Undecodable('data with the high byte first is not decoded');
      this.isDataSourceOpen = true;
    } else if (name === 'CloseDataSource') this.isDataSourceOpen = false;
    else if (name === 'BeginPage') {
      const { units, fonts } = session;
      this.page = new OpenPage(job, { ...headerOf(operation), resolution: { x: units[0], y: units[1] } }, fonts, units);
    } else if (name === 'EndPage' && page) {
      job.page({ ...page.finish(), copies: operation.attributes.get('PageCopies')?.[0] });
      this.page = undefined;
    } else if (
      name !== 'EndSession' &&
      name !== 'Comment' &&
      !entersFastRaster(operation) &&
      !session.fonts.take(operation)
    ) {
      if (!page) throw new Undecodable(`${name} outside a page is not decoded`);
      return page.execute(operation);
    }
    return undefined;
  }

  private followBlocks({ name, operator: [, , , within = PAGE], hasDataBlock }: Operation): void {
    if (!within.includes(this.blocks.at(-1) ?? OUTSIDE)) throw new Invalid(`${name} is out of place`);
    if (this.protocolClass < 3 && CLASS_3.has(name)) throw new Invalid(`${name} needs protocol class 3`);
    if (hasDataBlock && !this.isDataSourceOpen) throw new Invalid(`${name} has data, and no data source is open`);
    if (name.startsWith('Begin')) this.blocks.push(name.slice('Begin'.length));
    if (name.startsWith('End')) this.blocks.pop();
  }
}

function entersFastRaster(operation: Operation): boolean {
  return operation.name === 'VendorUnique' && operation.number('VUExtension') === EXTENSIONS.enterFastRaster;
}

/** Returns the protocol class. */
function readStreamHeader(input: ByteReader, job: JobBuilder): number {
  const [start, head] = [input.position, input.peek(1024).toString('latin1')];
  if (head.startsWith('(')) throw new Undecodable('a stream with the high byte first is not decoded');
  const [line, protocol = '', comment = ''] = /^(\) HP-PCL XL;\d+;\d+)([^\n]*)\n/.exec(head) ?? [];
  if (!line) throw new Invalid('the stream header lacks its protocol class or its line feed');
  input.position += line.length;
  job.setting('PCL XL protocol', protocol.slice(12));
  if (!/^(;|\r?$)/.test(comment)) job.setting('PCL XL stream header without a semicolon before its comment');
  const range = { start: start + protocol.length, end: input.position - 1 };
  job.metadata('PCL XL stream header', comment.replace(/^;|\0$/g, ''), range);
  return parseInt(protocol.slice(12));
}

function headerOf(operation: Operation): PageHeader {
  const paper = paperIn(operation);
  const turned = paper && operation.number('Orientation', 0) % 2 === 1;
  const simplex = operation.attributes.has('SimplexPageMode') ? 'none' : undefined;
  return {
    paper: turned ? { ...paper, width: paper.height, height: paper.width } : paper,
    duplex: (['short-edge', 'long-edge'] as const)[operation.number('DuplexPageMode', -1)] ?? simplex,
  };
}

function paperIn(operation: Operation): PagePaper | undefined {
  if (operation.attributes.has('CustomMediaSize')) {
    const [width, height] = operation.point('CustomMediaSize');
    const points = 72 / (MEASURES[operation.number('CustomMediaSizeUnits')] ?? NaN);
    return { width: width * points, height: height * points };
  }
  const size = operation.attributes.get('MediaSize');
  return size && paperOf(size.length > 1 ? { name: operation.text('MediaSize') } : { xl: size[0] });
}
