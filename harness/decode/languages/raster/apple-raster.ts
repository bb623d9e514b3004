// Apple raster (URF), the page format of AirPrint. It has no public specification, and is read as libcups writes it.
import type { Decoder } from '../../decoder.js';
import { Undecodable, type Duplex } from '../../model.js';
import { colourSpace } from './colour-spaces.js';
import { EQUIVALENCES, readPage } from './raster-page.js';

const SIGNATURE = Buffer.from('UNIRAST\0', 'latin1');
/** CUPS's number for each of Apple's colour spaces. */
const SPACES = [18, 19, 16, 20, 0, 1, 6];
const DUPLEX: Record<number, Duplex> = { 1: 'none', 2: 'short-edge', 3: 'long-edge' };
/** Name, offset and length. */
const FIELDS = [
  ['BitsPerPixel', 0, 1],
  ['ColorSpace', 1, 1],
  ['Duplex', 2, 1],
  ['Quality', 3, 1],
  ['MediaType', 4, 1],
  ['MediaPosition', 5, 1],
  ['Reserved6', 6, 6],
  ['Width', 12, 4],
  ['Height', 16, 4],
  ['Resolution', 20, 4],
  ['Reserved24', 24, 4],
  ['Reserved28', 28, 4],
] as const;

export const APPLE_RASTER: Decoder = {
  language: 'Apple raster',
  equivalences: { lines: EQUIVALENCES.lines },
  unknownToFormat1: /^run code 0x80$/,
  recognises: (head) => head.subarray(0, SIGNATURE.length).equals(SIGNATURE),
  decode(input, job) {
    const count = input.bytes(SIGNATURE.length + 4).readUInt32BE(SIGNATURE.length);
    if (count) job.setting('PageCount', count);
    do {
      const header = input.bytes(32);
      for (const [name, offset, length] of FIELDS) {
        const value = header.readUIntBE(offset, length);
        if (value) job.setting(name, value);
      }
      const [pixelBits = 0, code = 0, sides = 0] = header;
      const space = colourSpace(SPACES[code] ?? -1, 8);
      if (!space) throw new Undecodable(`colour space ${code} cannot be drawn`);
      const [width, height, dpi] = [header.readUInt32BE(12), header.readUInt32BE(16), header.readUInt32BE(20)];
      const page = readPage(input, job, {
        space,
        pixelBits,
        bits: pixelBits / space.inks.length,
        lineBytes: Math.ceil((width * pixelBits) / 8),
        order: 'chunky',
        dots: { width, height },
        resolution: { x: dpi, y: dpi },
        paper: { width: (width * 72) / dpi, height: (height * 72) / dpi },
        origin: { x: 0, y: 0 },
        littleEndian: false,
        compressed: true,
      });
      job.page({ ...page, ...(DUPLEX[sides] && { duplex: DUPLEX[sides] }) });
      // Each file of a job, such as a banner, is a stream with its own signature.
    } while (!input.atEnd && !input.atWrapper() && !input.startsWith(SIGNATURE));
    if (input.startsWith(SIGNATURE)) job.setting('start of another stream');
  },
};
