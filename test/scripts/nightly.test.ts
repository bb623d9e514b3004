import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { project, ROOT, TEXT_PDF } from '../support/project.js';

/** Runs a copy of the script, so that it writes into a folder of the test's own. */
async function nightly(...words) {
  const here = project({
    'scripts/nightly': readFileSync(join(ROOT, 'scripts/nightly')),
    'scripts/setup': '#!/bin/sh\n',
    'ppds/broken.ppd': 'not a PPD\n',
  });
  symlinkSync(join(ROOT, 'dist'), here.path('dist'));
  const flags = ['--ppds', 'ppds', '--docs', TEXT_PDF];
  const { exitCode } = await execa(here.path('scripts/nightly'), ['--no-rebuild', ...words, ...flags], {
    env: { GITHUB_STEP_SUMMARY: here.path('step.md') },
    reject: false,
  });
  return { ...here, exitCode };
}

test('a failed case fails the night, and leaves the reports and a dump', async () => {
  const { exitCode, read, path } = await nightly('core_test');
  expect(exitCode).toBe(1);
  expect(read('step.md')).toContain('broken.ppd');
  expect(read('out/nightly/core_test.xml')).toContain('<failure');
  expect(existsSync(path('out/nightly/core_test-failures/dump.json'))).toBe(true);
});

test.each([[['absent_test']], [['core_test', '--grep', 'nothing']]])('%j is reported as not done', async (words) => {
  const { exitCode, read } = await nightly(...words);
  expect(exitCode).toBe(2);
  expect(read('step.md')).toContain('Could not be done');
});
