import { expect, test } from 'vitest';
import { decoded, GRAPHICS_PDF, inStack, popplerPicture, similarity } from '../../../support/decoding.js';

const rendered = (device) =>
  inStack(`gs -q -dBATCH -dNOPAUSE -dLastPage=1 -sOutputFile=- -sDEVICE=${device} a.pdf`, { 'a.pdf': GRAPHICS_PDF });
let reference;

test.each([
  ['epson', 'ESC/P'],
  ['lq850', 'ESC/P'],
  ['ap3250', 'ESC/P'],
  ['bj10e', 'IBM Proprinter'],
  ['bjc600 -r180', 'Canon BJC'],
  ['la70', 'DEC sixel'],
  ['pr201', 'NEC PC-PR'],
  ['appledmp', 'C.Itoh 8510'],
  ['jj100', 'Star JJ-100'],
  ['oki182', 'Oki Microline'],
  ['oki182 -r144', 'Oki Microline'],
])('what %s writes is %s, and looks like the page that poppler draws', async (device, language) => {
  const job = await decoded(await rendered(device));
  expect([job.undecoded, job.languages, job.pages.length]).toEqual([undefined, [language], 1]);
  reference ??= await popplerPicture();
  expect(similarity(job.pictures[0], reference)).toBeGreaterThan(0.75);
});

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
/** Paper an inch square, duplex in remote mode, and a short cyan line of large dots half way down. */
const INK_JET = hex(
  '1b40 1b2852 0800 0052454d4f544531 4450 0200 0002 1b000000 1b2855 0100 0a 1b2844 0400 4038 2828' +
    '1b2853 0800 68010000 68010000 1b2876 0200 b400 1b69 02 01 02 0200 0300 fbff 0d0c',
);

test('ESC/P2 gives its paper, its remote commands and its inks', async () => {
  const { pages, pictures, settings } = await decoded(INK_JET);
  expect(pages).toEqual([{ paper: { width: 72, height: 72 }, resolution: { x: 360, y: 360 } }]);
  expect(settings).toContainEqual({ name: 'Remote DP (duplex)', value: '0002', after: 0 });
  expect([...pictures[0].rgb.subarray(75 * 150 * 3).subarray(0, 3)]).toEqual([0, 255, 255]);
});

test("Oki's choice of emulation may come before ESC/P2", async () => {
  const { pages, settings } = await decoded(Buffer.concat([hex('1b7b41'), INK_JET]));
  expect([pages.length, settings[0].name]).toEqual([1, "ESC { A (Oki's Epson emulation)"]);
});

test('a page without its form feed, and text, cannot be decoded', async () => {
  expect((await decoded(INK_JET.subarray(0, -1))).undecoded.why).toContain('middle of a page');
  expect((await decoded('\x1b@\x1bPHello\f')).undecoded.why).toContain('text');
});
