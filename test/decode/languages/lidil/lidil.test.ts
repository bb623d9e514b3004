import { beforeAll, describe, expect, test } from 'vitest';
import { decoded, similarity } from '../../../support/decoding.js';
import { slowTest } from '../../../support/project.js';
import { expectFaultsFound, printed, replaceBytes } from '../../../support/round-trip.js';

const hpcups = (model) => `hpcups-hp-${model}_series.ppd.gz`;

/** hpcups halftones the raster, so the dots cannot be compared. */
async function expectLikeRaster({ input, output }) {
  const [job, raster] = [await decoded(output), await decoded(input)];
  expect(job.undecoded).toBeUndefined();
  expect(job.pages).toMatchObject([{ paper: { width: 612, height: 792 } }]);
  for (const channel of [0, 1, 2])
    expect(similarity(job.pictures[0], raster.pictures[0], channel)).toBeGreaterThan(0.9);
}

describe('a draft in version 1', () => {
  let job;
  beforeAll(async () => {
    job = await printed(hpcups('officejet_4300'), { OutputMode: 'DraftRGB' });
  });

  test('looks like the raster in each colour', () => expectLikeRaster(job));

  test('cannot be decoded if a packet is lost, or if it ends before the page is ejected', async () => {
    const { output } = job;
    const data = output.indexOf(Buffer.from('240010000004', 'hex'));
    const next = data + 16 + output.readUInt16BE(data + 8);
    const lost = await decoded(Buffer.concat([output.subarray(0, data), output.subarray(next)]));
    expect(lost.undecoded.why).toMatch(/a command is missing/);
    const cut = await decoded(output.subarray(0, output.lastIndexOf(Buffer.from('240010000002', 'hex'))));
    expect(cut.undecoded.invalid.rule).toBe('the last page is not ejected');
  });
});

slowTest.each(['officejet_4300', 'deskjet_d4100'])(
  'the interleaved sweeps of the %s look like the raster',
  async (model) => expectLikeRaster(await printed(hpcups(model))),
);

slowTest('faults in hpcups are found', () =>
  expectFaultsFound({
    ppd: hpcups('officejet_4300'),
    program: '/usr/lib/cups/filter/hpcups',
    // The media type of Load Page.
    changeOutput: replaceBytes(String.raw`\x24\x00\x20\x00\x00\x01.{4}\K\x00`, String.raw`\x03`),
  }),
);
