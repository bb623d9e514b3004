import { expect, test, vi } from 'vitest';
import { DRAWING } from '../../harness/decode/languages/pcl/actions.js';
import { expectDamageDetected } from '../support/damage.js';

const JOB = Buffer.from('\x1bE\x1b&l78A\x1b*t300R\x1b*p90X\x1b*p90Y\x1b*r1A\x1b*b2W\xf0\x0f\x1b*rB\f', 'latin1');

test('a change of any byte of a small job is detected', () => expectDamageDetected(JOB, JOB.length));

test.for(['*pX', '*pY', '*rA', '*bW'])('a decoder that ignores ESC %s fails the damage test', async (key, context) => {
  const ignored = vi.spyOn(DRAWING, key).mockReturnValue(undefined);
  context.onTestFinished(() => ignored.mockRestore());
  await expect(expectDamageDetected(JOB, JOB.length)).rejects.toThrow('changes neither settings nor dots');
});
