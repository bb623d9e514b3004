import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decoded, similarity } from '../../../support/decoding.js';
import { slowTest } from '../../../support/project.js';
import { printed } from '../../../support/round-trip.js';

const BLANK_RUN = [4, 0, 1, 0];
/** Two blank dots, and a cyan and a yellow one. */
const INKED_ROW = [2, 0, 1, 0, 2, 0, 0, 0, 255, 0, 0, 0, 0, 255];

function zlibJob(runs, queries = '') {
  const data = deflateSync(Buffer.from(runs));
  const raster = 'BitsPerPixel=8;Colorspace=sRGB;Compression=GZIPTok;Width=4;Height=2;'.replace(
    /\w+=/g,
    'RasterObject.$&',
  );
  return Buffer.concat([
    Buffer.from(`Event=StartOfJob;Event=StartOfPage;Resolution=150x150;${raster}${queries}`),
    Buffer.from(`RasterObject.Data#${data.length}=`),
    data,
    Buffer.from(';Event=EndOfPage;Event=EndOfJob;'),
  ]);
}

test('runs of blank and inked dots are drawn, and a status query is no setting', async () => {
  const job = await decoded(zlibJob([...BLANK_RUN, ...INKED_ROW]));
  expect([...job.pictures[0].rgb]).toEqual([...Array(18).fill(255), 0, 255, 255, 255, 255, 0]);
  const polled = await decoded(zlibJob([...BLANK_RUN, ...INKED_ROW], 'DeviceStatus?'));
  expect([polled.settings, polled.body]).toEqual([job.settings, job.body]);
});

test('a job that is cut, or has too few or too many rows, is invalid', async () => {
  const whole = zlibJob([...BLANK_RUN, ...INKED_ROW]);
  const cut = [17, 90, 220, -34, -32, -15, -1].map((end) => whole.subarray(0, end));
  for (const bytes of [...cut, zlibJob(INKED_ROW), zlibJob([...BLANK_RUN, ...INKED_ROW, ...BLANK_RUN])])
    expect((await decoded(bytes)).undecoded.invalid).toBeDefined();
});

slowTest('what c2esp and c2espC write shows the raster that they were given', async () => {
  const options = { PageSize: 'A6', 'print-color-mode': 'color' };
  const jobs = await Promise.all([
    printed('c2esp-Kodak_ESP_5.ppd.gz', { ...options, Resolution: '300x1200dpi' }),
    printed('c2espC-Kodak_Hero_6.1.ppd.gz', { ...options, ColorModel: 'CMY' }),
  ]);
  for (const { input, output } of jobs) {
    const [got, given] = await Promise.all([decoded(output), decoded(input)]);
    expect(got.undecoded).toBeUndefined();
    for (const channel of [0, 1, 2])
      expect(similarity(got.pictures[0], given.pictures[0], channel)).toBeGreaterThan(0.9);
  }
});
