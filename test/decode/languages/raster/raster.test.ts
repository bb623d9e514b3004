import { expect, test } from 'vitest';
import { decoded, GRAPHICS_PDF, inStack, popplerPicture, similarity } from '../../../support/decoding.js';

const rendered = (words) =>
  inStack(`gs -q -dBATCH -dNOPAUSE -dLastPage=1 -r50 -sstdout=/dev/null -sOutputFile=- ${words} a.pdf 2>/dev/null`, {
    'a.pdf': GRAPHICS_PDF,
  });
const cups = (space, bits, order) =>
  `-sDEVICE=cups -dcupsColorSpace=${space} -dcupsBitsPerColor=${bits} -dcupsColorOrder=${order}`;
let reference;

test.each([
  ['CUPS raster', cups(1, 16, 0)],
  ['CUPS raster', cups(4, 1, 0)],
  ['CUPS raster', cups(6, 4, 0)],
  ['CUPS raster', cups(8, 2, 1)],
  ['CUPS raster', cups(17, 8, 0)],
  ['PWG raster', '-sDEVICE=pwgraster -dcupsColorSpace=19 -dcupsBitsPerColor=8'],
  ['Apple raster', '-sDEVICE=appleraster -dcupsColorSpace=19 -dcupsBitsPerColor=8'],
])('%s from %s looks like the page that poppler draws', async (language, words) => {
  const job = await decoded(await rendered(words));
  expect([job.undecoded, job.languages]).toEqual([undefined, [language]]);
  reference ??= await popplerPicture();
  for (const channel of [0, 2]) expect(similarity(job.pictures[0], reference, channel)).toBeGreaterThan(0.85);
});

test.each([
  ['pwgraster', 'sync word'],
  ['appleraster', 'start of another stream'],
])('two streams of %s in one output give both pages, and the setting %s', async (device, start) => {
  const stream = await rendered(`-sDEVICE=${device} -dcupsColorSpace=18 -dcupsBitsPerColor=8`);
  const [one, two] = [await decoded(stream), await decoded(Buffer.concat([stream, stream]))];
  expect([two.undecoded, two.pages]).toEqual([undefined, [one.pages[0], one.pages[0]]]);
  expect(two.settings).toContainEqual(expect.objectContaining({ name: start, after: 1 }));
  expect((await decoded(Buffer.concat([stream, stream.subarray(0, 12)]))).undecoded).toBeDefined();
});

/** Version 1, big-endian: 2 × 2 dots of planar CMY at 6 dpi, an inch from the left of paper two inches square. */
function smallRaster() {
  const header = Buffer.alloc(420);
  const fields = { 272: [1, 6, 6, 72, 0, 96, 120], 340: [3], 352: [144, 144], 372: [2, 2, 0, 8, 8, 2, 2, 4] };
  for (const [at, values] of Object.entries(fields))
    values.forEach((value, index) => header.writeUInt32BE(value, Number(at) + index * 4));
  return Buffer.concat([Buffer.from('RaSt'), header, Buffer.from('ff000000' + '00000000' + '000000ff', 'hex')]);
}

test('planes are laid over each other, inside the imaging box', async () => {
  const { pages, pictures, settings } = await decoded(smallRaster());
  const [{ rgb, width }] = pictures;
  const pixel = (x, y) => [...rgb.subarray((y * width + x) * 3).subarray(0, 3)].join();
  expect([pixel(149, 50), pixel(150, 49), pixel(150, 50), pixel(180, 80)]).toEqual([
    '255,255,255',
    '255,255,255',
    '0,255,255',
    '255,255,0',
  ]);
  expect(pages).toMatchObject([{ duplex: 'long-edge', copies: 3, colourSpace: 'CMY', paper: { width: 144 } }]);
  expect(settings).toContainEqual({ name: 'HWResolution', value: '6 6', after: 0 });
});

test('a raster that is cut cannot be decoded', async () => {
  expect((await decoded(smallRaster().subarray(0, -1))).undecoded).toBeDefined();
});
