import { expect, test } from 'vitest';
import { loadSharp } from '../../../../harness/system/load-sharp.js';
import { decoded, GRAPHICS_PDF, inStack, popplerPicture, similarity } from '../../../support/decoding.js';
import { comparerWith, flate, onePage, pdfOf, stream } from './samples.js';

/** Grey strips of 8 dots a row at 72 dpi, whose first dot has the `level`. */
function pclm({
  heights = [8, 8, 4],
  level = '\0',
  filter = 'FlateDecode',
  pack = flate,
  more = '',
  edit = (text) => text,
}) {
  let y = 72;
  const content = heights.map((rows, at) => `/P <</MCID 0>> BDC q 8 0 0 ${rows} 0 ${(y -= rows)} cm /I${at} Do Q\n`);
  const names = heights.map((_, at) => `/I${at} ${at + 5} 0 R`).join('');
  const entries = `/Subtype/Image/Width 8/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/${filter}/Name /ColorStrip `;
  const strips = heights.map((rows) => stream(pack(level.padEnd(8 * rows, '\xff')), `${entries}/Height ${rows}`));
  const objects = [...onePage(content.join('') + more, `/XObject<<${names}>>`), ...strips];
  return pdfOf(objects.map(edit), edit('%PDF-1.7\n%PCLm 1.0\n%   job-id: 1\n%   sides: one-sided\n'));
}
const edited = (from, to) => ({ edit: (text) => text.replace(from, to) });
const runs = (data) => `\0${data[0]}${String.fromCharCode(258 - data.length)}\xff\x80`;

test('PCLm gives its page, and its strips as settings', async () => {
  const script = 'gs -q -sDEVICE=pclm -r150 -dStripHeight=32 -o /tmp/a a.pdf && cat /tmp/a';
  const job = await decoded(await inStack(script, { 'a.pdf': GRAPHICS_PDF }));
  expect([job.undecoded, job.languages]).toEqual([undefined, ['PCLm']]);
  expect(Object.fromEntries(job.settings.map(({ name, value }) => [name, value]))).toMatchObject({
    'PCLm strip height': '32',
    'PCLm strip Width': '1239',
    'PCLm strip ColorSpace': 'DeviceRGB',
    'PCLm strip Filter': 'FlateDecode',
  });
  expect(similarity(job.pictures[0], await popplerPicture())).toBeGreaterThan(0.95);
});

test.each([
  ['shorter than the rest', { heights: [16, 8, 8] }],
  ['the operator re', { more: '9 9 9 9 re f' }],
  ['a filter', { filter: 'LZWDecode' }],
  ['8-bit grey or RGB', edited('DeviceGray', 'DeviceCMYK')],
  ['has Decode', edited('/Width', '/Decode[1 0]/Width')],
  ['differ in width', edited(/Width 8(?=.*Height 4)/, 'Width 4')],
  ['does not fit its size', edited('Height 4', 'Height 5')],
  ['damaged', { pack: (data) => `${flate(data)}x` }],
  ['damaged', { filter: 'RunLengthDecode', pack: (data) => `\x80${runs(data)}` }],
  ['below the one before', edited('0 56 cm', '0 60 cm')],
  ['mirrored', edited('q 8 0 0 8', 'q 8 0 1 8')],
  ['no strip', edited('/I1 Do', '/I9 Do')],
  ['marked as white', edited('ColorStrip', 'WhiteStrip')],
])('invalid: %s (%#)', async (rule, parts) => {
  expect((await decoded(pclm(parts))).undecoded?.invalid?.rule).toContain(rule);
});

const compared = comparerWith(pclm({}), true);
test.each([
  [{ verdict: 'rendering', exact: true }, { pack: (data) => flate(data, 0) }],
  [{ verdict: 'metadata' }, edited('id: 1', 'id: 23')],
  [{ verdict: 'settings', settings: [{ name: 'PCLm job ticket sides' }] }, edited('one-sided', 'two-sided-long-edge')],
  [
    { verdict: 'settings', exact: true },
    { filter: 'RunLengthDecode', pack: runs },
  ],
  [{ verdict: 'content' }, { level: '\x01' }],
])('%j (%#)', async (expected, parts) => {
  expect(await compared(pclm(parts))).toMatchObject(expected);
});

test("hpcups's white strips may be shorter, and are marked by the picture", async () => {
  const blank = { heights: [8, 4, 8], level: '\xff' };
  const marked = (pattern) => pclm({ ...blank, ...edited(pattern, 'WhiteStrip') });
  const change = await comparerWith(marked(/ColorStrip(?= .Height 4)/))(marked('ColorStrip'));
  expect(change).toMatchObject({ verdict: 'rendering', exact: true });
});

test('strips may be JPEG', async () => {
  const image = (await loadSharp())(Buffer.alloc(64), { raw: { width: 8, height: 8, channels: 1 } });
  const jpeg = (await image.toColourspace('b-w').jpeg().toBuffer()).toString('latin1');
  const { pictures } = await decoded(pclm({ heights: [8], filter: 'DCTDecode', pack: () => jpeg }));
  expect([pictures[0].rgb[0], pictures[0].rgb[20 * 3]]).toEqual([0, 255]);
});
