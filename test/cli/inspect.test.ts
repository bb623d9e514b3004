import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

test('inspect shows a gzipped job and writes its pages', async () => {
  const job = '\x1b%-12345X@PJL SET QTY=2\n%!\n%%Title: memo\n<</PageSize[72 72]>>setpagedevice showpage\n';
  const here = project({ 'job.gz': gzipSync(job) });
  const { exitCode, all } = await here.start(['inspect', 'job.gz', '--png', 'pages']);
  for (const line of ['PJL, PostScript', 'document name: memo', 'QTY = 2', 'page 1 of 1: paper 72 × 72 pt'])
    expect(all).toContain(line);
  expect(exitCode).toBe(0);
  expect(here.read('pages/page-1.png')).toContain('PNG');
});

test('unknown data exits 1 with what is known, and a missing file exits 2', async () => {
  const here = project({ job: '\x1b%-12345X@PJL ENTER LANGUAGE=ODD\n\x7f\x7e' });
  const unknown = await here.start(['inspect', 'job']);
  expect([unknown.exitCode, unknown.all]).toEqual([1, expect.stringMatching(/= ODD[^]*cannot decode: ODD/)]);
  expect((await here.start(['inspect', 'absent'])).exitCode).toBe(2);
});
