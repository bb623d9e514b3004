// PCL XL, the binary page language of PCL 6, which HP's "PCL XL Feature Reference" specifies. It is read as
// Ghostscript's pxlmono and pxlcolor devices write it. HP's Fast Raster and JetReady are read as HPLIP writes them.
import type { Point } from '../../../picture/picture.js';
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable, type PageHeader } from '../../model.js';
import { paperOf, type PagePaper } from '../../readers/pcl-papers.js';
import { Fonts } from './fonts.js';
import { readOperation, type Operation } from './operations.js';
import { OpenPage } from './page.js';
import { recordExtension, recordFeatures, recordSetting } from './settings.js';
import { EXTENSIONS } from './vendor-raster.js';

/** Inches, millimetres and tenths of them, to the inch. */
const MEASURES = [1, 25.4, 254];
const SETTINGS =
  /^((Begin|End)(Session|Page)|(Open|Close)DataSource|Set(ColorTr|Halftone|NeutralAxis|AdaptiveHalftoning))/;

export const PCL_XL: Decoder = {
  language: 'PCL XL',
  recognises: (head) => /^[()] HP-PCL XL;/.test(head.toString('latin1', 0, 12)),
  decode: decodeSession,
};

async function decodeSession(input: ByteReader, job: JobBuilder): Promise<void> {
  readStreamHeader(input, job);
  const fonts = new Fonts();
  let units: Point | undefined;
  let page: OpenPage | undefined;
  for (let start = input.position, operation; (operation = readOperation(input)); start = input.position) {
    const { name } = operation;
    if (SETTINGS.test(name)) recordSetting(operation, job);
    else if (name === 'VendorUnique') recordExtension(operation, job);
    else recordFeatures(operation, job);
    if (name === 'Comment') {
      const text = operation.attributes.has('CommentData') ? operation.text('CommentData') : '';
      job.metadata('PCL XL Comment', text, { start, end: input.position });
    } else if (name === 'BeginSession') {
      const [[x, y], measure] = [operation.point('UnitsPerMeasure'), MEASURES[operation.number('Measure')] ?? 0];
      if (!(x * measure > 0 && y > 0)) throw new Undecodable('the session has no unit');
      units = [x * measure, y * measure];
    } else if (name === 'EndSession' && !page) units = undefined;
    else if (name === 'OpenDataSource' && operation.number('DataOrg') !== 1)
      throw new Undecodable('data with the high byte first is not decoded');
    else if (name === 'BeginPage' && units && !page) {
      page = new OpenPage(job, { ...headerOf(operation), resolution: { x: units[0], y: units[1] } }, fonts, units);
    } else if (name === 'EndPage' && page) {
      const copies = operation.attributes.get('PageCopies')?.[0];
      job.page({ ...page.finish(), copies });
      page = undefined;
    } else if (/^(Begin|End)(Page|Session)$/.test(name)) throw new Undecodable(`${name} is out of place`);
    else if (!SETTINGS.test(name) && !entersFastRaster(operation) && !fonts.take(operation)) {
      if (!page) throw new Undecodable(`${name} is outside a page`);
      const pending = page.execute(operation);
      if (pending) await pending;
    }
  }
  if (units) throw new Undecodable(`the data ends in the middle of a ${page ? 'page' : 'session'}`);
}

function entersFastRaster(operation: Operation): boolean {
  return operation.name === 'VendorUnique' && operation.number('VUExtension') === EXTENSIONS.enterFastRaster;
}

function readStreamHeader(input: ByteReader, job: JobBuilder): void {
  const start = input.position;
  const [line, protocol = '', comment = ''] =
    /^(\) HP-PCL XL;\d+;\d+)([^\n]*)\n/.exec(input.peek(1024).toString('latin1')) ?? [];
  if (!line) throw new Undecodable('the stream header is cut, or is not for low bytes first');
  input.position += line.length;
  job.setting('PCL XL protocol', protocol.slice(12));
  const range = { start: start + protocol.length, end: input.position - 1 };
  job.metadata('PCL XL stream header', comment.replace(/^;|\0$/g, ''), range);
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
