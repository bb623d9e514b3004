import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { driver, ppd } from '../support/printers.js';
import { project } from '../support/project.js';

const STAPLER = ppd(
  '*JCLOpenUI *Staple/Stapling: PickOne',
  '*DefaultStaple: None',
  '*Staple None/Off: ""',
  '*Staple Left/Corner: "@PJL SET STAPLE=LEFT<0A>"',
  '*JCLCloseUI: *Staple',
  '*de.Staple Left/Ecke: ""',
  '*UIConstraints: *Staple *PageSize A5',
);

test('show lists the options and papers of a gzipped PPD, as text or JSON', async () => {
  const { start } = project({ 'a.PPD': gzipSync(STAPLER) });
  const { stdout } = await start(['ppd', 'show', 'a.PPD', '--sort', '--language', 'de']);
  expect(stdout).toContain('  Staple (Stapling)\n      Left (Ecke)\n    * None (Off)');
  const json = JSON.parse((await start(['ppd', 'show', 'a.PPD', '--json'])).stdout);
  expect(json.papers[1]).toMatchObject({ name: 'A5', width: 420, height: 595 });
});

test('emit writes the marked code, and exits 1 on a conflict and 2 on an unknown choice', async () => {
  const { start } = project({ 'a.ppd': STAPLER });
  const emit = (...words) => start(['ppd', 'emit', 'a.ppd', ...words]);
  expect(await emit('--section', 'JCL', '-o', 'Staple="Left"')).toMatchObject({
    exitCode: 0,
    all: '@PJL SET STAPLE=LEFT',
  });
  const conflict = await emit('-o', 'Staple=Left PageSize=A5');
  expect(conflict.exitCode).toBe(1);
  expect(conflict.stderr).toMatch(/a.ppd:\d+: conflict: Staple with PageSize=A5/);
  expect(conflict.stdout.match(/BeginFeature: \*PageSize A5/g)).toHaveLength(1);
  expect(await emit('-o', 'Staple=Top')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('only None, Left'),
  });
});

test('a missing file and a file that is no PPD are refused by name', async () => {
  const { start } = project({ 'notes.txt': 'hello' });
  for (const name of ['gone.ppd', 'notes.txt']) {
    expect(await start(['ppd', 'show', name])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(name) });
  }
});

test("includes are found beside the file, and nowhere outside the PPD's folder", async () => {
  const { start } = project({
    'ppds/a.ppd': ppd('*Include: "parts/b"', '*Include: "../outside"'),
    'ppds/parts/b': '*ColorDevice: True\n*Include: "../a.ppd"',
    outside: '*cupsFilter: "a/b 0 outside"',
  });
  const json = JSON.parse((await start(['ppd', 'show', 'ppds/a.ppd', '--json'])).stdout);
  expect(json).toMatchObject({ color: true, filters: [] });
  expect(json.problems.map(({ message }) => message).join()).toMatch(/includes itself.*outside the PPD's folder/);
});

test('lint fails a PPD whose filter is missing, and passes it with the overlay that has it', async () => {
  const { start } = project(driver('a', 'true'));
  const missing = await start(['ppd', 'lint', 'ppds/a.ppd', '--json']);
  expect(missing.exitCode).toBe(1);
  expect(JSON.parse(missing.stdout)).toMatchObject({ missingFilters: ['to-a'], cupstestppd: { passed: true } });
  expect((await start(['ppd', 'lint', 'ppds/a.ppd', '--overlay', 'overlay'])).exitCode).toBe(0);
});

test("lint gives cupstestppd's verdict beside its own findings", async () => {
  const { start } = project({ 'a.ppd': ppd('*Broken value') });
  const { exitCode, stdout } = await start(['ppd', 'lint', 'a.ppd']);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/a.ppd:32: error: \*Broken has no colon.*cupstestppd: FAIL/s);
});
