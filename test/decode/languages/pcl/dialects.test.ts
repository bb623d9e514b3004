import { expect, test } from 'vitest';
import { decoded, inStack, popplerPicture, similarity } from '../../../support/decoding.js';
import { slowTest } from '../../../support/project.js';
import { decodedInDetail, expectSameDots, printed } from '../../../support/round-trip.js';

slowTest.each([
  'foomatic-Minolta-PagePro_8L-ljet2p.ppd.gz',
  'foomatic-NEC-PICTY180-picty180.ppd.gz',
  'foomatic-Sharp-AJ-1800-sharp.upp.ppd.gz',
  'foomatic-HP-PaintJet_XL-pjetxl.ppd.gz',
])("the PCL of %s looks like poppler's page", async (ppd) => {
  const { pictures } = await decoded((await printed(ppd)).output);
  expect(pictures).toHaveLength(1);
  expect(similarity(pictures[0], await popplerPicture())).toBeGreaterThan(0.75);
});

slowTest("OKI's PCL is the raster that its filter was given, and its broken last command is a setting", async () => {
  const { input, output } = await printed('okidata-OK400PCL.ppd.gz', { PageSize: 'A5' });
  const job = await decodedInDetail(output);
  expectSameDots(job, await decodedInDetail(input));
  expect(job.settings.map(({ name }) => name)).toContain('ESC %-12345 without its X');
});

test('only a PaintJet page may end with its raster', async () => {
  const page = (dpi) => decoded(`\x1bE\x1b*t${dpi}R\x1b*b1W\xff\x1b*rC`);
  expect((await page(180)).settings.map(({ name }) => name)).toContain('last page is not ejected');
  expect((await page(300)).undecoded.why).toMatch(/middle of a page/);
});

const firstInk = ({ rgb, width }) => {
  const at = Math.floor(rgb.findIndex((level) => level < 128) / 3);
  return [at % width, Math.floor(at / width)];
};

test.each([
  ['none', 0, [0, 0]],
  ['long-edge', 1, [-50, 0]],
  ['short-edge', 2, [0, -50]],
])('with duplex %s (mode %i), registration moves the second page by %j', async (_, mode, move) => {
  const page = `\x1b&l${mode}s120u120Z\x1b*p300x300Y\x1b*r1A\x1b*b1W\xff\x1b*rB\f`;
  const [first, second, third] = (await decoded(`\x1bE\x1b&l2A${page.repeat(3)}`)).pictures.map(firstInk);
  expect([second[0] - first[0], second[1] - first[1]]).toEqual(move);
  expect(third).toEqual(first);
});

test("Ghostscript's ljet4d puts a mark at the same place on both sides", async () => {
  const page = '100 100 50 50 rectfill showpage';
  const data = await inStack(`gs -q -dBATCH -sDEVICE=ljet4d -dDuplex -r150 -o - -c '${page} ${page}'`);
  const [front, back] = (await decoded(data)).pictures.map(firstInk);
  expect(back).toEqual(front);
});

test('a page that names its paper again is on the front of a new sheet', async () => {
  const page = '\x1b&l2a-180U\x1b*p300x300Y\x1b*r1A\x1b*b1W\xff\x1b*rB\f';
  const [first, second] = (await decoded(`\x1bE\x1b&l1S${page}${page}`)).pictures.map(firstInk);
  expect(second).toEqual(first);
});
