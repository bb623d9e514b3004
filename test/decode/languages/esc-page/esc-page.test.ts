import { expect, test } from 'vitest';
import { BAND_ROWS, unpackBand } from '../../../../harness/picture/detail.js';
import {
  decoded,
  difference,
  GRAPHICS_PDF,
  inStack,
  popplerPicture,
  similarity,
  viewOf,
} from '../../../support/decoding.js';
import { slowTest } from '../../../support/project.js';
import { decodedInDetail, printed } from '../../../support/round-trip.js';

const rendered = (device) =>
  inStack(`gs -q -dBATCH -dNOPAUSE -dFIXEDMEDIA -sPAPERSIZE=a4 -sOutputFile=- -sDEVICE=${device} a.pdf`, {
    'a.pdf': GRAPHICS_PDF,
  });

/** A postcard at 600 dpi, so that a pixel of the picture is four dots wide. */
const job = (commands, variables = '') =>
  `\x1b\x01@EJL \n@EJL SET PS=POSTCARD ${variables}\n@EJL EN LA=ESC/PAGE-COLOR\n` +
  ` rhE 0;0.12muE 0;600;600drE 0;0loE ${commands}\f`.replaceAll(' ', '\x1d');
const RED = '1;2;3;255;0;0fpE 1;2;1;0;0cpE 2;2;1;0;0cpE 3;2;1;0;0cpE';
const SQUARE = '0bgpG 0;0;0;8;8;0;0rrpG enpG 0;1drpG';
const row = (y, rgb) => `0X ${y}Y 2;102;0;0;4;1;4;1;0scrI 12;1cu{I${rgb.repeat(4)} ecrI`;
const STRIPES = [3, 2, 1, 0].map((y) => row(y, y % 2 ? '\0\0\xff' : '\xff\xff\xff')).join(' ');
const GLYPH = '4;7;4;4;0db{F\xc0\xc0\xc0\xc0 0X 0Y 7dbF';

test.each([
  ['a filled path', `${RED} ${SQUARE}`, [255, 0, 0]],
  ['a clipped path', `${RED} 1bgpG 0;0;0;2;8;0;0rrpG enpG 1;2capG ${SQUARE}`, [255, 128, 128]],
  ['a line', `${RED} 4;0;0lwG 0bgpG 0;0;2mvpG 0;1;40;2lnpG enpG 0;0drpG`, [255, 0, 0]],
  ['a stored bitmap', `${RED} ${GLYPH}`, [255, 128, 128]],
  ['every row of an image that comes row by row', STRIPES, [128, 128, 255]],
])('%s is drawn', async (_, commands, pixel) => {
  const { undecoded, pictures } = await decoded(job(commands));
  expect([undecoded, ...pictures[0].rgb.subarray(0, 3)]).toEqual([undefined, ...pixel]);
});

test('the page header comes from EJL', async () => {
  const { pages } = await decoded(job(SQUARE, 'DX=ON BD=SE QT=3 CO=1'));
  expect(pages).toMatchObject([{ paper: { width: 283, height: 420 }, duplex: 'short-edge', copies: 3, collate: true }]);
});

const IMAGE = '0X 0Y 2;102;0;0;1;2;4;2;0scrI';
const ROW = '3;1cu{I\0\0\0';

test.each([
  ['middle of a page', job(SQUARE).slice(0, -1)],
  ['middle of an image or a path', job(`${IMAGE} ${ROW} ${ROW}`)],
  ['middle of an image or a path', job('0bgpG')],
  ['was not stored', job('7dbF')],
  ['a bitmap does not fit its size', job('1;7;8;2;0db{F\0')],
  ['before its last row', job(`${IMAGE} ecrI`)],
  ['do not fit its size', job(`${IMAGE} ${ROW} ${ROW} ${ROW} ecrI`)],
  ['too large for its data', job('3bcI 3;80000;80000;0bi{I\0\0\0')],
  ['wrong number of points', job('0bgpG 0;0;0mvpG 0;2;9;9lnpG enpG')],
  ['ends before its name', job('12 0X')],
  ['has no length', job('-1;1cu{I')],
  ['does not fit its number of colours', job('4;1;2;2;2plr{E\0\0\0\0')],
])('invalid: %s (%#)', async (rule, bytes) => {
  expect((await decoded(bytes)).undecoded.invalid.rule).toContain(rule);
});

test.each([
  ['GS rG cannot be drawn', '0;0;8;8;0rG'],
  ['there is text', '0XHello'],
  ['GS drpG out of its usual order', SQUARE.replace('enpG ', '')],
  ['begun for another use', SQUARE.replace('0bgpG', '1bgpG')],
  ['GS X within a path', SQUARE.replace('enpG', '0X enpG')],
  ['GS X within an image', `${IMAGE} ${ROW} 0X ${ROW} ecrI`],
  ['GS cu{I with compression', `3bcI ${IMAGE} ${ROW} ${ROW} ecrI`],
  ['before a position', '0X 1;8;1;0bi{I\0'],
  ['a level over 255', '1;2;3;256;0;0fpE'],
])('not implemented, and not invalid: %s', async (why, commands) => {
  const { undecoded } = await decoded(job(commands));
  expect([undecoded.why, undecoded.invalid]).toEqual([expect.stringContaining(why), undefined]);
});

const [FINE, COARSE] = ['1;45;106htmE', '1;45;71htmE'];

test.each([
  ['rendering', [], SQUARE, '0bgpG 0;0;0mvpG 0;3;8;0;8;8;0;8lnpG clpG enpG 0;1drpG'],
  ['rendering', [], SQUARE, `0X 0Y 2;102;0;0;1;2;8;8;0scrI ${ROW} ${ROW} ecrI`],
  ['rendering', [], `${FINE} ${SQUARE}`, `${FINE} ${SQUARE} ${FINE}`],
  ['settings', ['GS htmE (new value)'], `${FINE} ${COARSE} ${SQUARE}`, `${COARSE} ${FINE} ${SQUARE}`],
  ['settings', ['GS ccE (of the other dialect)'], SQUARE, `1;0;0ccE ${SQUARE}`],
  ['settings', ['GS bi{I (bitmap)'], SQUARE, `0X 0Y 8;8;8;0bi{I${'\xff'.repeat(8)}`],
])('the verdict is %s, with %j (%#)', async (expected, names, before, after) => {
  const { verdict, settings } = difference(await viewOf(job(before)), await viewOf(job(after)));
  expect([verdict, [...new Set(settings.map(({ name }) => name))]]).toEqual([expected, names]);
});

slowTest('what each kind of driver writes looks like the page that poppler draws', async () => {
  const reference = await popplerPicture();
  for (const model of ['AL-C8500-eplaser', 'LP-1800-eplaser-jp', 'LP_8000-lp8000', 'LP-2000-lp2000']) {
    const { output } = await printed(`foomatic-Epson-${model}.ppd.gz`, { Resolution: '300x300dpi' });
    const { undecoded, pictures } = await decoded(output);
    expect([model, undecoded, pictures.length]).toEqual([model, undefined, 1]);
    expect(similarity(pictures[0], reference), model).toBeGreaterThan(0.75);
  }
});

slowTest('a bitmap has the dots that Ghostscript rendered', async () => {
  const output = await rendered('escpage -r300');
  const { pictures } = await decodedInDetail(output);
  const pbm = await rendered('pbmraw -r300');
  const [header, width, height] = /^P4\n(?:#.*\n)?(\d+) (\d+)\n/.exec(pbm.toString('latin1', 0, 200));
  const { detail } = pictures[0];
  const bands = detail.bands.map((_, band) => unpackBand(detail, band, 0));
  const counts = { inked: 0, different: 0 };
  for (let y = 0; y < height; y++) {
    const [band, start] = [bands[Math.floor(y / BAND_ROWS)], header.length + y * Math.ceil(width / 8)];
    for (let x = 0; x < width; x++) {
      const bit = (pbm[start + (x >> 3)] >> (7 - (x & 7))) & 1;
      counts.inked += bit;
      if (bit * 255 !== (band?.[(y % BAND_ROWS) * detail.width + x] ?? 0)) counts.different++;
    }
  }
  expect([pictures.length, counts.inked > 0, counts.different]).toEqual([1, true, 0]);
});

test('a dot of a printer below 300 dpi counts as two pixels, so that its edges may move by one dot', async () => {
  const dotAt = async (dpi) =>
    (await decodedInDetail(job(SQUARE).replace('600;600', `${dpi};${dpi}`))).pictures[0].detail.dot;
  expect([await dotAt(240), await dotAt(600)]).toEqual([2, 1].map((side) => ({ width: side, height: side })));
});
