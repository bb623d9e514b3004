import { expect, onTestFinished, test, vi } from 'vitest';
import { withViewer } from '../../harness/decode/viewer.js';
import { decodeTools } from '../../harness/stack/decode-tools.js';
import { lazySandbox } from '../../harness/stack/sandbox.js';
import { withScratch } from '../../harness/system/scratch.js';
import { project } from '../support/project.js';

const job = (width) =>
  `\x1b%-12345X@PJL ENTER LANGUAGE=POSTSCRIPT\n%!\n<</PageSize [72 72]>> setpagedevice 9 9 ${width} 9 rectfill showpage\n`;
const TWO_JOBS = { 'job.prn': `${job(9)}${job(40)}\x1b%-12345X` };

/** Decodes the file at each level of detail. Returns the last pictures, and how often Ghostscript ran. */
function viewed(file, levels, onProgress) {
  return withScratch(async (scratch) => {
    const ghostscript = vi.fn(decodeTools(lazySandbox(scratch, {})).ghostscript);
    return withViewer(scratch, { ghostscript, onProgress }, async (view) => {
      let last;
      for (const level of levels) last = await view(file, level);
      return { runs: ghostscript.mock.calls.length, pictures: last.pages.map((_, at) => last.page(at).picture) };
    });
  });
}

test('decoding again in detail draws only the detail, and gives each job its own pages', async () => {
  const file = project(TWO_JOBS).path('job.prn');
  const [atOnce, inSteps] = [await viewed(file, ['all']), await viewed(file, ['decoded', 'all'])];
  expect(atOnce.pictures[0]).not.toEqual(atOnce.pictures[1]);
  expect(inSteps).toEqual({ runs: 4, pictures: atOnce.pictures });
});

test('progress is reported only while decoding is slow', async () => {
  const [file, onProgress] = [project(TWO_JOBS).path('job.prn'), vi.fn()];
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  await viewed(file, [undefined], onProgress);
  expect(onProgress.mock.calls).toEqual([]);
  let nowMs = 0;
  clock.mockImplementation(() => (nowMs += 10_000));
  await viewed(file, [undefined], onProgress);
  expect(onProgress.mock.calls).toEqual([[1], [2]]);
});
