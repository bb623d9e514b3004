// Version 0.1.0 (9b4c537) wrote the digests, dump and shard results in stored/, and had the flags and exports in
// interface.json. Users have such files, so do not write them again with a later version.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { DOCUMENT, PLAIN } from '../support/printers.js';
import { ALL_TESTS, project, ROOT } from '../support/project.js';

const read = (name) => readFileSync(join(import.meta.dirname, name), 'utf8');
const RELEASED = JSON.parse(read('interface.json'));

function withStoredFiles() {
  const here = project(DOCUMENT);
  cpSync(join(import.meta.dirname, 'stored'), here.path(), { recursive: true });
  return here;
}

test('its digests verify', async () => {
  const { cases } = await withStoredFiles().run([...PLAIN, '--digests', 'digests', '--strict']);
  const verified = { status: 'passed', verified: true };
  expect(cases).toMatchObject({ pcl: verified, ps: verified, broken: { reason: 'invalid-ppd' } });
});

test('its digests gain snapshots at the next -u, and do not move', async () => {
  const { run, read: stored, path } = withStoredFiles();
  const { results } = await run([...PLAIN, '--digests', 'digests', '--strict', '-u']);
  expect([results.updates, stored('digests/text.pdf.digests')]).toEqual([[], read('stored/digests/text.pdf.digests')]);
  expect(readdirSync(path('digests/snapshots'))).toEqual(['pcl.ppd.txt', 'ps.ppd.txt']);
});

test('its dump is a side of a comparison, and has an inventory', async () => {
  const here = withStoredFiles();
  const { cases } = await here.withResults(['compare', 'dump', 'debian:bookworm']);
  expect(cases.pcl.change.verdict).toBe('identical');
  expect((await here.start(['inventory', 'dump', '--only', 'filters'])).stdout).toMatch(/rastertohp +1 +pcl.ppd/);
});

test('its shards of a run and of a comparison merge', async () => {
  const here = withStoredFiles();
  const run = await here.withResults(['merge', 'run-1.json', 'run-2.json', '-u', '--digests', 'merged']);
  expect(run).toMatchObject({ exitCode: 1, cases: { broken: { reason: 'invalid-ppd' } } });
  expect(here.read('merged/text.pdf.digests')).toBe(here.read('digests/text.pdf.digests'));
  const comparison = await here.withResults(['merge', 'compare-1.json', 'compare-2.json']);
  expect(comparison).toMatchObject({ exitCode: 0, cases: { ps: { change: { verdict: 'identical' } } } });
});

test.for(Object.entries(RELEASED.exports))('%s has all its exports', async ([entry, names]) => {
  expect(Object.keys(await import(join(ROOT, entry)))).toEqual(expect.arrayContaining(names));
});

/** What the help calls a flag's value may change; that the flag takes one may not. */
const withoutValueNames = (text) => text.replace(/<[^>\s]+>/g, '<>');

test.skipIf(!ALL_TESTS)('every command has all its flags', async () => {
  const here = project();
  for (const [command, flags] of Object.entries(RELEASED.flags)) {
    const { stdout } = await here.start([...command.split(' ').filter(Boolean), '--help']);
    expect(stdout).toContain(`Usage: ppdproof ${command}`);
    expect(
      flags.filter((flag) => !withoutValueNames(stdout).includes(`  ${withoutValueNames(flag)} `)),
      command,
    ).toEqual([]);
  }
});

test.skipIf(!ALL_TESTS)('a program that uses its types compiles', async () => {
  const here = project({ 'program.mts': read('program.ts') });
  mkdirSync(here.path('node_modules'));
  symlinkSync(ROOT, here.path('node_modules/ppdproof'));
  symlinkSync(join(ROOT, 'node_modules/@types'), here.path('node_modules/@types'));
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'program.mts'];
  const compiled = await execa(join(ROOT, 'node_modules/.bin/tsc'), flags, { cwd: here.path(), reject: false });
  expect(compiled).toMatchObject({ stdout: '', exitCode: 0 });
});
