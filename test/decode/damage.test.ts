import { expect, test, vi } from 'vitest';
import { JobBuilder } from '../../harness/decode/job-builder.js';
import { DRAWING } from '../../harness/decode/languages/pcl/actions.js';
import { expectDamageDetected, splitBy } from '../support/damage.js';

const JOB = Buffer.from('\x1bE\x1b&l78A\x1b*t300R\x1b*p90X\x1b*p90Y\x1b*r1A\x1b*b2W\xf0\x0f\x1b*rB\f', 'latin1');
const split = splitBy(
  /\x1b([&*][a-z])?(\d*)([A-Z])|\f/y,
  ([text]) => text.replace(/\d/g, ''),
  ([, , value, letter]) => (letter === 'W' ? Number(value) : 0),
);

test('a small job passes the damage test', () => expectDamageDetected(JOB, 10, { split }));

test.for(['*pX', '*pY', '*rA', '*bW'])('a decoder that ignores ESC %s fails the damage test', async (key, context) => {
  const ignored = vi.spyOn(DRAWING, key).mockReturnValue(undefined);
  // The list of the commands in use would give the loss away too.
  const unlisted = vi.spyOn(JobBuilder.prototype, 'uses').mockReturnValue(undefined);
  context.onTestFinished(() => [ignored, unlisted].forEach((spy) => spy.mockRestore()));
  await expect(expectDamageDetected(JOB, 10, { split })).rejects.toThrow('passes with no reason');
});
