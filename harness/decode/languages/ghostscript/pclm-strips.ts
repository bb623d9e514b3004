import { inflateSync } from 'node:zlib';
import { PDFName, PDFRawStream, type PDFPage } from 'pdf-lib';
import type { Picture } from '../../../picture/picture.js';
import { INKS } from '../../../picture/sheet.js';
import type { Range } from '../../../system/byte-range.js';
import type { ByteReader } from '../../byte-reader.js';
import { decodeJpeg, type JpegSize } from '../../codecs/jpeg.js';
import { PackBits } from '../../codecs/packbits.js';
import { COMMON_EQUIVALENCES } from '../../equivalences.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Equivalence } from '../../model.js';
import { entryOf, numberOf, PdfFile, wordOf } from './pdf-file.js';
import { readStructure } from './pdf-structure.js';

type Table = Record<'strips' | 'offsets' | 'names', Equivalence>;

/** Where a strip is drawn, in points from the bottom left corner. */
interface Placed {
  strip: PDFRawStream;
  x: number;
  y: number;
  width: number;
  height: number;
}

const CHANNELS: Record<string, number> = { DeviceGray: 1, DeviceRGB: 3 };
const FORBIDDEN_KEYS = ['SMask', 'Mask', 'ImageMask', 'Decode', 'DecodeParms'];
const MAX_STRIP_BYTES = 1 << 28;
/** In points. Ghostscript rounds the places of strips. */
const MAX_OVERLAP = 0.02;
const END_OF_DATA = 128;
/** hpcups states the job's options in comments. */
const TICKET_LINE = /^% +([a-z-]+): (.*)$/gm;

export async function readPclm(input: ByteReader, job: JobBuilder, table: Table): Promise<void> {
  const file = await PdfFile.read(input);
  const strips = file.streams.filter(({ dict }) => wordOf(dict, 'Subtype') === 'Image');
  job.setting('PCLm strip height', Math.max(0, ...new Set(strips.map(({ dict }) => numberOf(dict, 'Height')))));
  for (const { dict } of strips) {
    for (const key of ['Width', 'BitsPerComponent']) job.uses(`PCLm strip ${key}`, numberOf(dict, key));
    for (const key of ['ColorSpace', 'Filter']) job.uses(`PCLm strip ${key}`, wordOf(dict, key));
  }
  const { pages, header } = readStructure(file, job);
  const account = (equivalence: Equivalence, { start, end }: Range, pattern: RegExp) => {
    for (const { index, 0: text } of file.textAt(start, end - start).matchAll(pattern))
      job.account(equivalence, start + index, start + index + text.length);
  };
  const { range, bytes } = file;
  const head = { start: range.start, end: range.start + bytes.indexOf(' obj') };
  for (const [, key, value] of file.textAt(head.start, head.end - head.start).matchAll(TICKET_LINE))
    if (key !== 'job-id' && key !== 'job-start-time') job.setting(`PCLm job ticket ${key}`, value);
  account(COMMON_EQUIVALENCES.metadata, head, /(?<=^% +(job-id:|job-start-time:|genPCLm) )[ -~]*/gm);
  const end = { start: range.start + bytes.lastIndexOf('endstream'), end: range.end };
  account(COMMON_EQUIVALENCES.metadata, end, /(?<=\/(Producer|CreationDate)\s*\()[^()\\]*(?=\))/g);
  account(table.offsets, end, /^(?!0{10})\d{10}(?= \d{5} n)|(?<=startxref\s+)\d+/gm);
  account(COMMON_EQUIVALENCES.metadata, end, /(?<=\/ID\s*\[\s*(<\w*>\s*)?<)[\da-f]+/gi);

  if (pages.length === 0) throw new Invalid('it has no page');
  for (const [index, page] of file.document.getPages().entries()) {
    const placed = placeStrips(file, page);
    const picture = await drawPage(file, page, placed, job);
    for (const { strip } of placed) {
      const data = file.rangeOf(strip);
      const entries = { start: range.start + bytes.lastIndexOf(' obj', data.start - range.start), end: data.start };
      account(table.offsets, entries, /(?<=\/Length\s+)\d+(?=\s*[/>])/g);
      account(table.names, entries, /(?<=\/Name\s*\/)(White|Color)(?=Strip\s)/g);
      // The headers of JPEG say what the printer's decoder must support.
      const scan = wordOf(strip.dict, 'Filter') === 'DCTDecode' ? bufferOf(strip).indexOf('ffda', 0, 'hex') : 0;
      job.account(table.strips, data.start + scan, data.end);
    }
    for (const [name, value] of pages[index]?.settings ?? []) job.setting(name, value);
    job.page({ ...header, paper: pages[index]?.paper, picture });
  }
}

function placeStrips(file: PdfFile, { node }: PDFPage): Placed[] {
  const contents = entryOf(node, 'Contents');
  const images = entryOf(node.context.lookup(node.getInheritableAttribute(PDFName.of('Resources'))), 'XObject');
  const placed: Placed[] = [];
  const saved: Omit<Placed, 'strip'>[] = [];
  let state = { x: 0, y: 0, width: 1, height: 1 };
  for (const { operator, operands, offset } of file.operations(contents)) {
    if (operator === 'q') saved.push(state);
    else if (operator === 'Q') state = saved.pop() ?? state;
    else if (operator === 'cm') {
      const [a = 0, b, c, d = 0, e = 0, f = 0] = operands.map(Number);
      if (!(a > 0 && d > 0) || b !== 0 || c !== 0) throw new Invalid('a strip is turned or mirrored', offset);
      const { x, y, width, height } = state;
      state = { x: x + e * width, y: y + f * height, width: a * width, height: d * height };
    } else if (operator === 'Do') {
      const strip = entryOf(images, operands[0]?.slice(1) ?? '');
      if (!(strip instanceof PDFRawStream) || wordOf(strip.dict, 'Subtype') !== 'Image')
        throw new Invalid('a page draws something that is no strip', offset);
      if (state.y + state.height > (placed.at(-1)?.y ?? Infinity) + MAX_OVERLAP)
        throw new Invalid('a strip does not lie below the one before it', offset);
      placed.push({ strip, ...state });
    } else if (operator !== 'BDC' && operator !== 'EMC')
      throw new Invalid(`a page has the operator ${operator}, which PCLm does not allow`, offset);
  }
  if (placed.length === 0) throw new Invalid('a page has no strips');
  checkSizes(file, placed);
  return placed;
}

/** hpcups makes its margins of strips that it marks as white, and these may be shorter. */
function checkSizes(file: PdfFile, placed: Placed[]): void {
  const strips = placed.map(({ strip }) => strip).sort((a, b) => file.rangeOf(a).start - file.rangeOf(b).start);
  const tallest = strips.reduce((most, { dict }) => Math.max(most, numberOf(dict, 'Height')), 0);
  const unmarked = strips.filter((strip) => !isMarkedWhite(strip));
  const short = unmarked.slice(0, -1).find(({ dict }) => numberOf(dict, 'Height') < tallest);
  if (short) throw new Invalid('a strip other than the last is shorter than the rest', file.rangeOf(short).start);
  const form = (strip?: PDFRawStream) => `${numberOf(strip?.dict, 'Width')} ${wordOf(strip?.dict, 'ColorSpace')}`;
  const odd = unmarked.find((strip) => form(strip) !== form(unmarked[0]));
  if (odd) throw new Invalid('the strips of a page differ in width or colour space', file.rangeOf(odd).start);
}

async function drawPage(file: PdfFile, page: PDFPage, placed: Placed[], job: JobBuilder): Promise<Picture> {
  if (page.node.getInheritableAttribute(PDFName.of('Rotate'))?.toString().match(/[^0]/))
    throw new Undecodable('turned pages are not implemented');
  const box = page.getMediaBox();
  const sheet = job.sheet(box);
  for (const { strip, x, y, width, height } of placed) {
    const fault = (what: string) => new Invalid(`a strip ${what}`, file.rangeOf(strip).start);
    const size = sizeOf(strip, fault);
    const rowBytes = size.width * size.channels;
    const samples = await samplesOf(strip, size, fault);
    if (samples?.length !== rowBytes * size.height) throw fault('has data that is damaged or does not fit its size');
    if (samples.equals(Buffer.alloc(samples.length, 255))) continue;
    if (isMarkedWhite(strip)) throw fault('is marked as white, but has ink');
    const [dotWidth, dotHeight] = [width / size.width, height / size.height];
    for (let row = 0; row < size.height; row++) {
      const place = { x: x - box.x, y: box.y + box.height - y - height + row * dotHeight, dotWidth, dotHeight };
      const dots = samples.subarray(row * rowBytes, (row + 1) * rowBytes);
      if (size.channels === 3) sheet.addRgb(dots, size.width, place);
      else sheet.addSamples(dots, { count: size.width, light: true }, place, INKS.black);
    }
  }
  return sheet.finish();
}

function sizeOf({ dict }: PDFRawStream, fault: (what: string) => Invalid): JpegSize {
  const [width, height, space] = [numberOf(dict, 'Width'), numberOf(dict, 'Height'), wordOf(dict, 'ColorSpace')];
  const [channels, forbidden] = [CHANNELS[space], FORBIDDEN_KEYS.find((key) => entryOf(dict, key))];
  // HP's library writes Adobe RGB in this way.
  if (space === 'ICCBased') throw new Undecodable('strips with an ICC profile are not implemented');
  if (typeof channels !== 'number' || numberOf(dict, 'BitsPerComponent') !== 8) throw fault('is not 8-bit grey or RGB');
  if (forbidden) throw fault(`has ${forbidden}, which PCLm does not allow`);
  if (![width, height].every((each) => Number.isInteger(each) && each > 0)) throw fault('has no size');
  if (width * height * channels > MAX_STRIP_BYTES) throw new Undecodable('a strip is too large');
  return { width, height, channels };
}

/** Undefined if the data is damaged. */
async function samplesOf(strip: PDFRawStream, size: JpegSize, fault: (what: string) => Invalid) {
  const [data, filter] = [bufferOf(strip), wordOf(strip.dict, 'Filter')];
  const length = size.width * size.height * size.channels;
  if (!entryOf(strip.dict, 'Filter')) return data;
  if (filter === 'DCTDecode') return decodeJpeg(data, size);
  if (filter === 'FlateDecode') return inflateWhole(data, length);
  if (filter !== 'RunLengthDecode') throw fault('has a filter that PCLm does not allow');
  let end = 0;
  for (let code; (code = data[end] ?? END_OF_DATA) !== END_OF_DATA;) end += code < END_OF_DATA ? code + 2 : 2;
  const samples = Buffer.alloc(length + 1);
  return end === data.length - 1 ? samples.subarray(0, new PackBits(data).unpack(samples)) : undefined;
}

function inflateWhole(data: Buffer, maxOutputLength: number): Buffer | undefined {
  try {
    // Node's types lack this form of the result.
    const { buffer, engine } = inflateSync(data, { maxOutputLength, info: true }) as unknown as {
      buffer: Buffer;
      engine: { bytesWritten: number };
    };
    return engine.bytesWritten === data.length ? buffer : undefined;
  } catch {
    return undefined;
  }
}

function isMarkedWhite({ dict }: PDFRawStream): boolean {
  return wordOf(dict, 'Name') === 'WhiteStrip';
}

function bufferOf({ contents }: PDFRawStream): Buffer {
  return Buffer.from(contents.buffer, contents.byteOffset, contents.length);
}
