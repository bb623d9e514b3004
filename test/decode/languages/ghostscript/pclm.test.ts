import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { decoded, GRAPHICS_PDF, inStack, popplerPicture, similarity } from '../../../support/decoding.js';
import { slowTest } from '../../../support/project.js';

const rendered = (flags) =>
  inStack(`gs -q -sDEVICE=pclm ${flags} -o /tmp/a a.pdf && cat /tmp/a`, { 'a.pdf': GRAPHICS_PDF });

test('PCLm gives its page, and its strips as settings', async () => {
  const job = await decoded(await rendered('-r150 -dStripHeight=32'));
  expect([job.undecoded, job.languages]).toEqual([undefined, ['PCLm']]);
  expect(Object.fromEntries(job.settings.map(({ name, value }) => [name, value]))).toMatchObject({
    'PCLm strip height': '32',
    'PCLm strip Width': '1239',
    'PCLm strip ColorSpace': 'DeviceRGB',
    'PCLm strip Filter': 'FlateDecode',
  });
  expect(similarity(job.pictures[0], await popplerPicture())).toBeGreaterThan(0.95);
});

slowTest('damaged PCLm is always detected', async () => expectDamageDetected(await rendered('-r30'), 8));
