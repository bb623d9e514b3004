import type { ByteReader } from '../byte-reader.js';
import type { Decoder } from '../decoder.js';
import type { JobBuilder } from '../job-builder.js';
import { Undecodable, type PageHeader } from '../model.js';
import { paperOf, type Paper } from '../pcl/papers.js';
import { Canvas } from './canvas.js';
import { Fonts } from './fonts.js';
import { readOperation, type Operation, type Point } from './operations.js';
import { Painter } from './painter.js';

/** Inches, millimetres and tenths of them, to the inch. */
const MEASURES = [1, 25.4, 254];
/** Large enough for Letter and A4, where the data names no known paper. */
const DEFAULT_PAPER = { width: 612, height: 842 };
/** Every printer has the compression modes up to this one, and Ghostscript picks among them by the image. */
const RUN_LENGTH = 1;
const SETTINGS =
  /^((Begin|End)(Session|Page)|(Open|Close)DataSource|Set(ColorTr|Halftone|NeutralAxis|AdaptiveHalftoning))/;

export const PCL_XL: Decoder = {
  language: 'PCL XL',
  recognises: (head) => /^[()] HP-PCL XL;/.test(head.toString('latin1', 0, 12)),
  decode: decodeSession,
};

function decodeSession(input: ByteReader, job: JobBuilder): void {
  readStreamHeader(input, job);
  const fonts = new Fonts();
  let units: Point | undefined;
  let page: { header: PageHeader; painter: Painter } | undefined;
  for (let start = input.position, operation; (operation = readOperation(input)); start = input.position) {
    const { name } = operation;
    if (SETTINGS.test(name)) record(operation, job);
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
      const header = { ...headerOf(operation), resolution: { x: units[0], y: units[1] } };
      const { width, height } = header.paper ?? DEFAULT_PAPER;
      page = { header, painter: new Painter(new Canvas(width, height), fonts, units) };
    } else if (name === 'EndPage' && page && !page.painter.image) {
      const copies = operation.attributes.get('PageCopies')?.[0];
      job.page({ ...page.header, copies, picture: page.painter.canvas.finish() });
      page = undefined;
    } else if (/^(Begin|End)(Page|Session)$/.test(name)) throw new Undecodable(`${name} is out of place`);
    else if (!SETTINGS.test(name) && !fonts.take(operation)) {
      if (!page) throw new Undecodable(`${name} is outside a page`);
      page.painter.execute(operation);
      // Masks are drawn in grey on a colour page too, so one use of RGB decides.
      if (name === 'SetColorSpace' && page.header.channels !== 3) {
        const grey = operation.number('ColorSpace') === 1;
        Object.assign(page.header, { channels: grey ? 1 : 3, colourSpace: grey ? 'Gray' : 'RGB' });
      }
    }
  }
  if (units) throw new Undecodable(`the data ends in the middle of a ${page ? 'page' : 'session'}`);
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

function record({ name, attributes, types, data }: Operation, job: JobBuilder): void {
  if (attributes.size === 0 || data.length > 0) job.setting(`PCL XL ${name}`, data);
  for (const [attribute, values] of attributes) {
    const isName = /^Media(Size|Type)$/.test(attribute) && values.length > 1;
    job.setting(`PCL XL ${name} ${attribute}`, isName ? Buffer.from(values).toString('latin1') : values.join(' '));
  }
  // A printer rejects a correct value of the wrong data type.
  for (const [attribute, tag] of types) job.uses(`PCL XL data type of ${attribute}`, `0x${tag.toString(16)}`);
}

/** What a drawing operator asks of the printer that does not show in the picture. */
function recordFeatures({ name, attributes }: Operation, job: JobBuilder): void {
  for (const [attribute, [value = 0]] of attributes) {
    if (attribute === 'CompressMode' && value > RUN_LENGTH) job.uses(`PCL XL ${name} ${attribute}`, value);
    if (attribute.startsWith('attribute ')) job.uses(`PCL XL ${name} ${attribute}`);
  }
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

function paperIn(operation: Operation): Paper | undefined {
  if (operation.attributes.has('CustomMediaSize')) {
    const [width, height] = operation.point('CustomMediaSize');
    const points = 72 / (MEASURES[operation.number('CustomMediaSizeUnits')] ?? NaN);
    return { width: width * points, height: height * points };
  }
  const size = operation.attributes.get('MediaSize');
  return size && paperOf(size.length > 1 ? { name: operation.text('MediaSize') } : { xl: size[0] });
}
