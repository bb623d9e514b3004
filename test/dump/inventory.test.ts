import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const log = (...lines) => lines.map((line) => `D [02/Jan/2024:03:04:05 +0000] [Job 1] ${line}\n`).join('');
const MEMBERS = {
  'in/a.ppd.log': log(
    'Started filter /usr/lib/cups/filter/pdftops (PID 8)',
    'Started filter gs (PID 9)',
    'Started filter pstops (PID 10)',
    'Running command line for gs: gs -q -sDEVICE=ps2write',
    'Running command line for pstops: pstops 1 user -sDEVICE=title',
    'Added option FoomaticRIPCommandLine gs -sDEVICE=echoed',
  ),
  'in/b.ppd.gz.err2': 'Starting renderer with command: "gs -q @stc.upp -sOutputFile=-"\n',
  'in/b.ppd.gz.sh': '(exec -a "FakePrinter" /usr/lib/cups/filter/foomatic-rip 1 user title)\n',
};

function dump(files = {}) {
  const here = project({ ...MEMBERS, 'dump/text.pdf/.keep': '', ...files });
  execFileSync('tar', ['cJf', here.path('dump/text.pdf/a.tar.xz'), '-C', here.path('in'), '.']);
  return { ...here, inventory: (...words) => here.start(['inventory', 'dump', ...words]) };
}

test('a dump without a manifest tells what ran, and not what was echoed', async () => {
  const { inventory } = dump();
  expect(JSON.parse((await inventory('--json')).stdout)).toEqual({
    devices: [
      { name: '@stc.upp', ppds: ['b.ppd.gz'] },
      { name: 'ps2write', ppds: ['a.ppd'] },
      { name: 'uniprint', ppds: ['b.ppd.gz'] },
    ],
    filters: [
      { name: 'foomatic-rip', ppds: ['b.ppd.gz'] },
      { name: 'pdftops', ppds: ['a.ppd'] },
      { name: 'pstops', ppds: ['a.ppd'] },
    ],
  });
  expect((await inventory('--only', 'unreached')).exitCode).toBe(2);
});

test('a filter that another filter starts counts as reached', async () => {
  const manifest = {
    dump: 1,
    scheme: 1,
    stack: { name: 'host', packages: {} },
    installedFilters: ['pstops', 'pdftops', 'idle'],
    files: [],
    cases: [
      { ppd: 'A', stem: 'a.ppd', archive: 'text.pdf/a.tar.xz', doc: 'text.pdf', options: {}, status: '', filters: [] },
    ],
  };
  const { inventory } = dump({ 'dump/dump.json': JSON.stringify(manifest) });
  expect((await inventory('--format', 'list', '--only', 'unreached')).stdout).toBe('idle');
  expect((await inventory()).stdout).toMatch(/^ps2write +1 +A$/m);
});

test('a broken archive and a folder that is no dump are named', async () => {
  const { inventory, start } = dump({ 'dump/text.pdf/b.tar.xz': 'broken'.repeat(200) });
  expect(await inventory()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('b.tar.xz') });
  expect(await start(['inventory', 'in'])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('in holds') });
});
