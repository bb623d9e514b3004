// CUPS raster, versions 1 to 3, and PWG raster: a header and the lines of each page. They are specified in "CUPS Raster
// Format" and in PWG 5102.4.
import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type PageHeader } from '../../model.js';
import { colourSpace } from './colour-spaces.js';
import { HEADER_BYTES, parseHeader, type CupsHeader } from './cups-header.js';
import { EQUIVALENCES, readPage, type RasterPage } from './raster-page.js';

const SYNC = /^(?:RaS[t23]|[t23]SaR)/;
/** PWG's VendorData is binary. It lies over `cupsReal` and `cupsString`, and its length is `cupsInteger15`. */
const VENDOR_DATA = { start: 516, maxLength: 1088 };
const ORDERS = ['chunky', 'banded', 'planar'] as const;

export const CUPS_RASTER: Decoder = {
  language: 'CUPS raster',
  recognises: (head) => SYNC.test(head.toString('latin1', 0, 4)),
  equivalences: EQUIVALENCES,
  unknownToFormat1: /^run code 0x80$/,
  decode: (input, job) => decode(input, job, false),
};

/** PWG raster is CUPS's version 2, big-endian, with a fixed `MediaClass`. */
export const PWG_RASTER: Decoder = {
  language: 'PWG raster',
  recognises: (head) => head.toString('latin1', 0, 14) === 'RaS2PwgRaster\0',
  equivalences: EQUIVALENCES,
  decode: (input, job) => decode(input, job, true),
};

function decode(input: ByteReader, job: JobBuilder, isPwg: boolean): void {
  const sync = input.bytes(4).toString('latin1');
  const littleEndian = sync.endsWith('R');
  const version = sync.replace(/RaS|SaR/, '');
  job.setting('sync word', sync);
  do {
    const start = input.position;
    const bytes = input.bytes(HEADER_BYTES[version === 't' ? 'version1' : 'later']);
    const header = parseHeader(bytes, littleEndian, (from, to) =>
      job.account(EQUIVALENCES.afterText, start + from, start + to),
    );
    for (const [name, value] of header) job.setting(name, typeof value === 'string' ? value : value.join(' '));
    const vendorLength = Math.min(numbers(header, 'cupsInteger15')[0] ?? 0, VENDOR_DATA.maxLength);
    if (header.get('MediaClass') === 'PwgRaster' && vendorLength > 0)
      job.setting('VendorData', bytes.subarray(VENDOR_DATA.start, VENDOR_DATA.start + vendorLength));
    const page = readPage(input, job, { ...layoutOf(header), littleEndian, compressed: version === '2', isPwg });
    job.page({ ...page, ...finishingOf(header) });
    // Each file of a job, such as a banner, is a stream with its own sync word.
  } while (!input.atEnd && !input.atWrapper() && !SYNC.test(input.peek(4).toString('latin1')));
}

function layoutOf(header: CupsHeader): Omit<RasterPage, 'littleEndian' | 'compressed'> {
  const one = (name: string) => numbers(header, name)[0] ?? 0;
  const bits = one('cupsBitsPerColor');
  const space = colourSpace(one('cupsColorSpace'), bits);
  const order = ORDERS[one('cupsColorOrder')];
  if (!space) throw new Undecodable(`colour space ${one('cupsColorSpace')} cannot be drawn`);
  if (!order) throw new Invalid(`there is no colour order ${one('cupsColorOrder')}`);
  const dots = { width: one('cupsWidth'), height: one('cupsHeight') };
  const [x = 0, y = 0] = numbers(header, 'HWResolution');
  const [width, height] = numbers(header, 'cupsPageSize', 'PageSize');
  const name = header.get('cupsPageSizeName');
  const paper = width && height ? { width, height, ...(typeof name === 'string' && { name }) } : undefined;
  const [left = 0, , , top = 0] = numbers(header, 'cupsImagingBBox', 'ImagingBoundingBox');
  // A raster as large as the paper, as PWG's always is, includes the margins whatever the box says.
  const margin = (points: number, room: number) => (room < 1 ? 0 : points);
  const origin = {
    x: paper ? margin(left, paper.width - (dots.width * 72) / x) : 0,
    y: paper && top ? margin(paper.height - top, paper.height - (dots.height * 72) / y) : 0,
  };
  const sizes = { bits, pixelBits: one('cupsBitsPerPixel'), lineBytes: one('cupsBytesPerLine') };
  return { ...sizes, space, order, dots, resolution: { x, y }, paper, origin };
}

function finishingOf(header: CupsHeader): PageHeader {
  const edge = header.has('Tumble') ? 'short-edge' : 'long-edge';
  const [copies] = numbers(header, 'NumCopies');
  return { duplex: header.has('Duplex') ? edge : 'none', collate: header.has('Collate'), ...(copies && { copies }) };
}

/** The values of the first of these fields that is set. */
function numbers(header: CupsHeader, ...names: string[]): number[] {
  return names.map((name) => header.get(name)).find((value) => Array.isArray(value)) ?? [];
}
