import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { decoded, inStack, similarity } from '../../../support/decoding.js';
import { project, ROOT, slowTest } from '../../../support/project.js';
import {
  decodedInDetail,
  expectFaultsFound,
  expectSameDots,
  printed,
  replaceBytes,
} from '../../../support/round-trip.js';

const NUMBERED = `${ROOT}/docs-pdf/options/numbered.pdf`;
const FILTERS = '/usr/lib/cups/filter';

async function expectCutsDetected(output) {
  const whole = await decoded(output);
  for (const lost of [1, 2, 3, 4, 7]) {
    const { settings, derived, pages } = await decoded(output.subarray(0, -lost));
    expect([settings, derived, pages]).not.toEqual([whole.settings, whole.derived, whole.pages]);
  }
}

test('ZPL has the dots of the raster, and its copies', async () => {
  const { input, output } = await printed('sample-zebra.ppd.gz', { PageSize: 'w144h72', copies: '2' });
  const job = await decodedInDetail(output);
  expectSameDots(job, await decodedInDetail(input));
  expect(job).toMatchObject({ languages: ['ZPL'], pages: [{ copies: 2, dots: { width: 406, height: 203 } }] });
  expect(job.pages[0].resolution).toBeUndefined();
  await expectCutsDetected(output);
});

slowTest.each([
  ['sample-zebraep1', 'EPL1', { PageSize: 'w144h72', Darkness: '20', zePrintRate: '2' }],
  ['sample-zebraep2', 'EPL2', { PageSize: 'w144h72', Darkness: '20', MediaType: 'Direct' }],
  ['sample-zebracpl', 'CPCL', { PageSize: 'w144h72' }],
  ['sample-dymo', 'DYMO LabelWriter', {}],
])('%s has the dots of the raster', async (ppd, language, options) => {
  const { input, output } = await printed(`${ppd}.ppd.gz`, options, NUMBERED);
  const job = await decodedInDetail(output);
  expect(job.languages).toEqual([language]);
  expectSameDots(job, await decodedInDetail(input));
  await expectCutsDetected(output);
});

// These drivers get RGB and dither it themselves.
slowTest.each([
  ['dymo-lw450tt', {}],
  ['dymo-lm400', { DymoCutOptions: 'ChainMarks', DymoContinuousPaper: '1' }],
])('%s has the pages of the raster', async (ppd, options) => {
  const { input, output } = await printed(`${ppd}.ppd.gz`, options, NUMBERED);
  const [job, raster] = [await decoded(output), await decoded(input)];
  expect(job.pages).toHaveLength(3);
  job.pictures.forEach((picture, page) => expect(similarity(picture, raster.pictures[page])).toBeGreaterThan(0.85));
  await expectDamageDetected(output, 15);
  await expectCutsDetected(output);
});

slowTest("Brother's rows have the dots of the raster, plain and compressed", async () => {
  const { input } = await printed('sample-dymo.ppd.gz');
  const here = project({ raster: input });
  for (const transfer of ['ULP', 'RLE']) {
    const options = `PixelXfer=${transfer} BytesPerLine=90 LabelPreamble TransferMode=1`;
    const output = await inStack(`${FILTERS}/rastertoptch '${options}' <raster`, {
      raster: here.path('raster'),
    });
    expectSameDots(await decodedInDetail(output), await decodedInDetail(input));
    await expectCutsDetected(output);
  }
});

slowTest.each([
  ['sample-zebra', 'rastertolabel', replaceBytes('\\^POI', '^PON')],
  ['sample-zebraep1', 'rastertolabel', replaceBytes('M01', 'M02')],
  ['sample-zebraep2', 'rastertolabel', replaceBytes('\\nq', '\\nD9\\nq')],
  ['sample-zebracpl', 'rastertolabel', replaceBytes('FORM\\r\\n', '')],
  ['dymo-lw450tt', 'raster2dymolw', replaceBytes('\\eh\\ee', '\\eh\\eg')],
  ['dymo-lm400', 'raster2dymolm', replaceBytes('\\eC\\0', '\\eC\\x01')],
  ['ptouch-Brother-QL-800-ptouch-ql', 'rastertoptch', replaceBytes('\\eiM\\x40', '\\eiM\\0')],
])('faults in the last filter of %s are found', (ppd, filter, changeOutput) =>
  expectFaultsFound({ ppd: `${ppd}.ppd.gz`, program: `${FILTERS}/${filter}`, changeOutput }),
);

test('a ZPL graphic field is drawn with its repeat codes', async () => {
  const plain = await decoded('^XA^FO8,0^GFA,8,8,2,FFF0FFF0A000FFFF^FS^XZ');
  const packed = await decoded('^XA^FO8,0^GFA,8,8,2,IF0:A,!^FS^XZ');
  expect(plain.pages).toMatchObject([{ dots: { width: 24, height: 4 } }]);
  expect(packed.pictures).toEqual(plain.pictures);
});

test.each([
  ['^XA^FO0,0^FDtext^FS^XZ', /"\^FDtext.*" at byte 9 is text, a barcode or an unknown command/],
  ['~DGR:A.GRF,99999999999,1,\n', /a graphic cannot have 99999999999 bytes/],
  ['^XA^XGR:A.GRF,1,1^FS^XZ', /not stored/],
  ['^XA^GFA,1,1,1,FF^FS', /\^XZ is missing/],
  ['\nN\nq8\nGW0,99999999,1,1\n\0\nP1\n', /outside the limits/],
  ['\nN\nq8\nGW0,0,1,1\n\0\n', /ends in the middle of a label/],
  ['! 0 203 203 8 1\r\nTEXT 4 0 0 0 a\r\nPRINT\r\n', /"TEXT" at byte 17/],
  ['! 0 0 0 8 1\r\nPRINT\r\n', /outside the limits/],
])('%j cannot be decoded', async (data, why) => {
  expect((await decoded(data)).undecoded?.why).toMatch(why);
});
