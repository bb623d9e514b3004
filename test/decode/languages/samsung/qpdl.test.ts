import { beforeAll, describe, expect, test } from 'vitest';
import {
  unpackBlackRuns,
  unpackMatches,
  unpackRunLength,
} from '../../../../harness/decode/languages/samsung/compression.js';
import { decoded, inStack, popplerPicture, similarity } from '../../../support/decoding.js';
import { project, ROOT, slowTest } from '../../../support/project.js';
import {
  againAfterCrash,
  decodedInDetail,
  expectFaultsFound,
  expectSameDots,
  printed,
  replaceBytes,
} from '../../../support/round-trip.js';

// rastertoqpdl crashes now and then on a busy machine (see the known failures), so each use here allows for that.

const NUMBERED_PDF = `${ROOT}/docs-pdf/options/numbered.pdf`;
/** The offset of that field in a raster file. */
const CUPS_COMPRESSION = 408;
const splix = (model) => `splix-samsung-${model}.ppd.gz`;
const valueOf = (job, name) => job.settings.find((setting) => setting.name === name)?.value;

describe('an A5 page from SpliX', () => {
  let input, output;
  beforeAll(async () => {
    ({ input, output } = await printed(splix('ml1520'), { PageSize: 'A5', Resolution: '300dpi' }));
  });

  test('has the dots of the raster, and its band width as a setting', async () => {
    const job = await decodedInDetail(output);
    expectSameDots(job, await decodedInDetail(input));
    expect(job.pages).toMatchObject([{ paper: { name: 'A5' }, resolution: { x: 300, y: 300 }, copies: 1 }]);
    expect(valueOf(job, 'QPDL band width')).toBe('1752');
  });

  test('cannot be decoded without its closing records, or with a wrong checksum', async () => {
    const end = output.lastIndexOf('\x1b%-12345X');
    for (const missing of [1, 4]) expect((await decoded(output.subarray(0, end - missing))).undecoded).toBeDefined();
    const damaged = Buffer.from(output);
    damaged[end - 5] ^= 1;
    expect((await decoded(damaged)).undecoded.why).toMatch(/wrong checksum/);
  });

  // The colour PPDs render in their last filter, so rastertoqpdl is run by itself.
  slowTest.each([
    ['scx4200', 0x0d, '0x0D or 0x0E'],
    ['scx4200', 0x0e, '0x0D or 0x0E'],
    ['clp300', 0x13, '0x13'],
    ['clp310', 0x15, '0x15'],
  ])('has the same dots for the %s with compression %i', async (model, compression, shown) => {
    const raster = Buffer.from(input);
    raster.writeUInt32LE(compression, CUPS_COMPRESSION);
    const script = `export PPD="$TMPDIR/a.ppd"
      /usr/lib/cups/daemon/cups-driverd cat drv:///splix-samsung.drv/${model}.ppd >"$PPD" &&
      ${againAfterCrash('/usr/lib/cups/filter/rastertoqpdl 1 user title 1 PageSize=A5')} <raster`;
    const job = await decodedInDetail(await inStack(script, { raster: project({ raster }).path('raster') }));
    expect(valueOf(job, 'QPDL band compression')).toBe(shown);
    expectSameDots(job, await decodedInDetail(input));
  });
});

test('compressed data must fill its band exactly', () => {
  const hex = (text) => Buffer.from(text, 'hex');
  expect(unpackRunLength(hex('7faa010102000000'), 4)).toEqual(hex('aaaa0102'));
  for (const size of [2, 3, 7]) expect(() => unpackRunLength(hex('7faa010102'), size)).toThrow(/does not fit/);
  expect(unpackBlackRuns(hex('020243ff'), 1, 2)).toEqual(hex('3070'));
  expect(() => unpackBlackRuns(hex('0702'), 1, 2)).toThrow(/does not fit/);
  const matches = (distance) => hex(`00000001${distance.repeat(64)}558000`);
  expect(unpackMatches(matches('0001'), 4, false)).toEqual(hex('55555555'));
  expect(() => unpackMatches(matches('0001'), 5, false)).toThrow(/does not fit/);
  expect(() => unpackMatches(matches('0002'), 4, false)).toThrow(/before its start/);
});

slowTest.each([
  ['clp500', '0x11, little-endian'],
  ['clp300', '0x13'],
])('the colours of the %s, with compression %s, look like the document', async (model, compression) => {
  const job = await decoded((await printed(splix(model), { PageSize: 'A5' })).output);
  expect(valueOf(job, 'QPDL band compression')).toBe(compression);
  const original = await popplerPicture();
  for (const channel of [0, 1, 2]) expect(similarity(job.pictures[0], original, channel)).toBeGreaterThan(0.85);
});

slowTest('the pages of foo2qpdl decode in order', async () => {
  const { output } = await printed('foo2zjs-Samsung-CLP-620.ppd.gz', { PageSize: 'A5' }, NUMBERED_PDF);
  const { pictures } = await decoded(output);
  expect(pictures).toHaveLength(3);
  for (const [index, picture] of pictures.entries())
    expect(similarity(picture, await popplerPicture(NUMBERED_PDF, index + 1))).toBeGreaterThan(0.9);
});

slowTest('faults in rastertoqpdl are found', () =>
  expectFaultsFound({
    ppd: splix('ml2160'),
    program: '/usr/lib/cups/filter/rastertoqpdl',
    around: againAfterCrash,
    // The paper source in the page header.
    changeOutput: replaceBytes(String.raw`QPDL\n.{9}\K\x01`, String.raw`\x02`),
  }),
);
