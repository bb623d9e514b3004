import { mkdirSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { DOCUMENT, PLAIN, ppd } from '../support/printers.js';
import { project } from '../support/project.js';

test.for([
  ['empty', 'empty is not a root file system'],
  ['empty.tar', 'empty.tar is not a root file system'],
  ['one-file.tar', 'one-file.tar is not a root file system'],
  ['bare', 'The stack bare has no cupsd'],
])('%s is refused as a stack', async ([stack, words]) => {
  const { start, path } = project({ ...DOCUMENT, 'bare/usr/share/note': '' });
  mkdirSync(path('empty'));
  await execa('tar', ['-cf', 'empty.tar', '-C', 'empty', '.'], { cwd: path() });
  await execa('tar', ['-cf', 'one-file.tar', '-C', 'docs', 'text.pdf'], { cwd: path() });
  expect(await start(['stack', 'show', stack], { env: { PPDPROOF_CACHE_DIR: path('cache') } })).toMatchObject({
    exitCode: 2,
    all: expect.stringContaining(words),
  });
});

test.for([
  ['empty', 'debian:bookworm'],
  ['debian:bookworm', 'empty'],
])('compare %s %s names the folder that is neither a dump nor a stack', async (sides) => {
  const { start, path } = project({ ...DOCUMENT, 'ppds/a.ppd': ppd() });
  mkdirSync(path('empty'));
  expect(await start(['compare', ...sides, ...PLAIN])).toMatchObject({
    exitCode: 2,
    all: expect.stringContaining('empty is neither a dump nor a stack: it has no dump.json'),
  });
});
