import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { decoded } from '../../../support/decoding.js';
import { ROOT, slowTest } from '../../../support/project.js';
import {
  decodedInDetail,
  expectFaultsFound,
  expectSameDots,
  printed,
  replaceBytes,
} from '../../../support/round-trip.js';

const PPD = 'escpr-Epson-EP-10VA_Series-epson-escpr-en.ppd.gz';

function command(name, hex = '') {
  const data = Buffer.from(hex.replaceAll(' ', ''), 'hex');
  return `\x1b${name[0]}${String.fromCharCode(data.length)}\0\0\0${name.slice(1)}${data.toString('latin1')}`;
}
/** Paper an inch square at 300 dpi, with one row at the top left corner. */
const job = ({ quality = '00 01 00 000000 00 0000', row = '0000 0000 01 0004 f1ff0000' } = {}) =>
  '\x1b@\x1b(R\x06\0\0ESCPR' +
  command('qsetq', quality) +
  command('jsetj', '0000012c 0000012c 0000 0000 0000012c 0000012c 02 00') +
  command('psttp') +
  command('ddsnd', row) +
  command('pendp', '00') +
  command('jendj');

test.each([
  ['runs of RGB', {}, [255, 128, 128]],
  ['plain RGB', { row: '0000 0000 00 0006 0000ff 0000ff' }, [128, 128, 255]],
  ['a palette', { quality: '00 01 00 000000 01 0006 ffffff 00ff00', row: '0000 0000 01 0002 f101' }, [128, 255, 128]],
  ['colour in monochrome mode', { quality: '00 01 01 000000 00 0000' }, [166, 166, 166]],
])('a row of %s is drawn', async (_, parts, pixel) => {
  const { pages, pictures } = await decoded(job(parts));
  expect(pages).toMatchObject([{ paper: { width: 72, height: 72 }, resolution: { x: 300, y: 300 }, duplex: 'none' }]);
  expect([...pictures[0].rgb.subarray(0, 3)]).toEqual(pixel);
});

test.each([
  ['outside the printable area', job({ row: '0000 012c 01 0004 f1ff0000' })],
  ['two different lengths', job({ row: '0000 0000 01 0003 f1ff0000' })],
  ['passes the end of its row', job({ row: '0000 0000 01 0003 f1ff00' })],
  ['is unknown', job().replace('dsnd', 'jsnd')],
  ['middle of a job', job().slice(0, -10)],
  ['middle of a page', job().slice(0, -21)],
])('cannot decode: %s', async (why, bytes) => {
  expect((await decoded(bytes)).undecoded.why).toContain(why);
});

test("the driver's dot on a blank page is a setting, and is drawn on any other page", async () => {
  const row = '0000 0000 01 0008 00000000 f1ffffff';
  const blank = await decoded(job({ row }));
  expect(blank.pictures[0].rgb[0]).toBe(255);
  expect(blank.settings.map(({ name }) => name)).toContain('ESC d dsnd (one dot on a blank page)');
  const end = command('pendp', '00');
  const inked = await decoded(job({ row }).replace(end, command('ddsnd', '0000 0010 00 0003 000000') + end));
  expect(inked.pictures[0].rgb[0]).toBe(191);
});

slowTest('the page has the dots that the driver was given, and damage to it is detected', async () => {
  const { input, output } = await printed(PPD, { Ink: 'MONO' });
  expectSameDots(await decodedInDetail(output), await decodedInDetail(input));
  await expectDamageDetected(output, 8);
});

slowTest('a two-sided job says so, and ends with a blank back', async () => {
  const { output } = await printed(PPD, { Duplex: 'DuplexTumble' }, `${ROOT}/docs-pdf/options/numbered.pdf`);
  const { pages, pictures } = await decoded(output);
  expect(pages[0].duplex).toBe('short-edge');
  expect(pictures.map(({ rgb }) => rgb.includes(0))).toEqual([true, true, true, false]);
});

slowTest('faults in the last filter are found', () =>
  expectFaultsFound({
    ppd: PPD,
    program: '/usr/lib/cups/filter/epson-escpr-wrapper',
    // The filter finds its PPD by the queue's name.
    argv0: '$PRINTER',
    changeOutput: replaceBytes('setq\\x00\\x01', 'setq\\x00\\x02'),
  }),
);
