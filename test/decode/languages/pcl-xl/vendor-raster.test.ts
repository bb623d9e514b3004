import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { decoded, GRAPHICS_PDF, inStack, popplerPicture, similarity } from '../../../support/decoding.js';
import { ROOT, slowTest } from '../../../support/project.js';
import {
  decodedInDetail,
  expectFaultsFound,
  expectSameDots,
  printed,
  replaceBytes,
} from '../../../support/round-trip.js';

const FAST_RASTER = 'hpcups-hp-laserjet_1010.ppd.gz';
const JET_READY = 'hpcups-hp-color_laserjet_3500.ppd.gz';
const PXLJR = 'pxljr-HP-Color_LaserJet_3500-pxljr.ppd.gz';
const SMALL = { PageSize: 'A5' };

test('Fast Raster is the raster that hpcups was given', async () => {
  const { input, output } = await printed(FAST_RASTER, SMALL);
  expectSameDots(await decodedInDetail(output), await decodedInDetail(input));
});

slowTest('JetReady has the colours of the raster that hpcups was given', async () => {
  const { input, output } = await printed(JET_READY, SMALL);
  const [job, raster] = [await decoded(output), await decoded(input)];
  expect(job.pages).toMatchObject([{ paper: { name: 'A5' }, colourSpace: 'RGB' }]);
  for (const channel of [0, 1, 2])
    expect(similarity(job.pictures[0], raster.pictures[0], channel)).toBeGreaterThan(0.97);
});

slowTest('pxljr prints three pages in grey', async () => {
  const numbered = `${ROOT}/docs-pdf/options/numbered.pdf`;
  const { output } = await printed(PXLJR, { ...SMALL, PrintoutMode: 'Normal.Gray' }, numbered);
  const { pages, pictures } = await decoded(output);
  expect(pages.map(({ colourSpace }) => colourSpace)).toEqual(['Gray', 'Gray', 'Gray']);
  expect(similarity(pictures[2], await popplerPicture(numbered, 3))).toBeGreaterThan(0.9);
});

slowTest.each([FAST_RASTER, JET_READY])('faults in the last filter of %s are found', (ppd) =>
  expectFaultsFound({
    ppd,
    program: '/usr/lib/cups/filter/hpcups',
    changeOutput: replaceBytes(String.raw`\xc0\x03\xf8\x8f`, String.raw`\xc0\x01\xf8\x8f`),
  }),
);

test("Ghostscript's JPEG images are drawn, and damage to them is detected", async () => {
  const script = `pdftoppm -scale-to-x 340 -scale-to-y 440 -jpeg -singlefile a.pdf /tmp/a
    gs -q -dBATCH -dNOPAUSE -dNOSAFER -sDEVICE=pxlcolor -dCompressMode=2 -r75 -sPAPERSIZE=letter -o - -c '612 792 scale
      340 440 8 [340 0 0 -440 0 440] (/tmp/a.jpg) (r) file /DCTDecode filter false 3 colorimage showpage'`;
  const data = await inStack(script, { 'a.pdf': GRAPHICS_PDF });
  const { settings, pictures } = await decoded(data);
  expect(settings).toContainEqual(expect.objectContaining({ name: 'PCL XL ReadImage CompressMode', value: '2' }));
  expect(settings).toContainEqual(
    expect.objectContaining({ name: 'PCL XL JPEG format', value: expect.stringMatching(/^SOF0( \dx\d){3}$/) }),
  );
  expect(similarity(pictures[0], await popplerPicture())).toBeGreaterThan(0.8);
  await expectDamageDetected(data, 8);
});
