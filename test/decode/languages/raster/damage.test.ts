import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { difference, inStack, viewOf } from '../../../support/decoding.js';

const PAGE = '1 0.5 0 setrgbcolor 1 1 3 2 rectfill 0 setgray 5 4 2 2 rectfill showpage';

/** The parts of one page in a stream whose signature and header have these lengths. */
const splitAt = (signature, header) => (text) => [
  { kind: 'signature', text: text.slice(0, signature) },
  { kind: 'header', text: text.slice(signature, signature + header) },
  { kind: 'lines', text: text.slice(signature + header) },
];

test.each([
  ['cups', 1, 16, splitAt(4, 1796)],
  ['pwgraster', 19, 8, splitAt(4, 1796)],
  ['appleraster', 18, 8, splitAt(12, 32)],
])("damage to what Ghostscript's %s writes is detected", async (device, space, bits, split) => {
  const words = `-sDEVICE=${device} -dcupsColorSpace=${space} -dcupsBitsPerColor=${bits} -r72 -g8x8`;
  const data = await inStack(`gs -q -dBATCH ${words} -o - -c '${PAGE}' 2>/dev/null`);
  await expectDamageDetected(data, 30, { split });
});

/** Two lines of four grey dots. `fields` are by their offset in the header. */
function raster(lines, mediaClass = 'PwgRaster', fields = {}) {
  const header = Buffer.alloc(1796);
  header.write(mediaClass);
  const all = { 276: 72, 280: 72, 372: 4, 376: 2, 384: 8, 388: 8, 392: 4, 400: 18, ...fields };
  for (const [offset, value] of Object.entries(all)) header.writeUInt32BE(value, Number(offset));
  return Buffer.concat([Buffer.from('RaS2'), header, Buffer.from(lines.replaceAll(' ', ''), 'hex')]);
}
const [RUNS, FILLED] = ['01 0100 01ff', '01 0100 80'];
const DEEP = { 384: 16, 388: 16, 392: 8 };

test.each([
  ['0x80 in PWG raster', 'broken', raster(RUNS), raster(FILLED)],
  ['0x80 in CUPS raster', 'settings', raster(RUNS, ''), raster(FILLED, '')],
  ['other runs', 'rendering', raster(RUNS), raster('00 fd0000ffff 00 0100 01ff')],
  ['bytes after a text', 'rendering', raster(RUNS), raster(RUNS, 'PwgRaster\0a')],
  [
    'the last bit of a real number',
    'settings',
    raster(RUNS, '', { 424: 0x3f800001 }),
    raster(RUNS, '', { 424: 0x3f800002 }),
  ],
  ['the low byte of a dot', 'content', raster('01 038000', '', DEEP), raster('01 038001', '', DEEP)],
])('%s: %s', async (_, verdict, before, after) => {
  expect(difference(await viewOf(before), await viewOf(after), true).verdict).toBe(verdict);
});

test.each([
  ['PWG raster has no run code 0x80', 1803, raster(FILLED)],
  ['a line is repeated past the end of the page', 1800, raster('02 03ff')],
  ['a run passes the end of its line', 1801, raster('01 04ff')],
  ['the data ends in the middle of a command', 1803, raster('01 0100')],
  ['contradict each other', 1800, raster(RUNS, '', { 392: 3 })],
  ['there is no colour order 3', 1800, raster(RUNS, '', { 396: 3 })],
  ['no padding', 1800, raster('01 04ff', 'PwgRaster', { 392: 5 })],
])('invalid: %s', async (rule, offset, data) => {
  expect((await viewOf(data)).undecoded.invalid).toEqual({ rule: expect.stringContaining(rule), offset });
});
