import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { slowTest, TEXT_PDF } from '../support/project.js';
import { checkout, DEFAULT_RUNS, runsOf } from './checkout.js';

const FLAGS = ['--ppds', 'ppds', '--docs', TEXT_PDF];
const BROKEN = { 'ppds/broken.ppd': 'not a PPD\n' };

async function nightly(...words) {
  const here = checkout('nightly', BROKEN);
  return { ...here, exitCode: await here.script('--no-rebuild', ...words, ...FLAGS) };
}

test('it runs every bundled control, and checks the content of four', async () => {
  expect(await runsOf('nightly', '--no-rebuild')).toEqual(DEFAULT_RUNS);
});

slowTest('a failed case fails the nightly run, and leaves the reports and a dump', async () => {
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

slowTest('shards merge into one report, an empty one too, and a missing one fails the nightly run', async () => {
  const { script, path, read } = checkout('nightly', BROKEN);
  mkdirSync(path('shards'));
  const codes = [];
  for (const index of [1, 2]) {
    expect(await script('--merge', 'shards', 'core_test')).toBe(2);
    expect(read('out/nightly/core_test.xml')).toContain('<error');
    codes.push(await script('--no-rebuild', 'core_test', '--shard', `${index}/2`, ...FLAGS));
    renameSync(path('out/nightly'), path(`shards/${index}`));
  }
  expect(read('step.md')).toContain('Shard 2/2 is missing');
  expect(codes.sort()).toEqual([0, 1]);
  expect(await script('--merge', 'shards', 'core_test')).toBe(1);
  expect(read('out/nightly/summary.md')).toContain('broken.ppd');
});
