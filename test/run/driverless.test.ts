import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { findProgram } from '../../harness/system/programs.js';
import { DOCUMENT, ppd } from '../support/printers.js';
import { project, ROOT, slowTest } from '../support/project.js';
import { redisServer, worker } from '../support/queue.js';
import { wrappedProgram } from '../support/round-trip.js';

const saved = (name) => readFileSync(`${ROOT}/ipp-printers/${name}.ipp`, 'utf8');
const FILES = {
  'printers/p.ipp': saved('apple-raster'),
  'docs/numbered.pdf': readFileSync(`${ROOT}/docs-pdf/options/numbered.pdf`),
};
const CASES = ['--ppds', 'printers', '--docs', 'docs'];
const RECORDED = [...CASES, '--digests', 'digests'];
const only = async (here, ...words) => (await here.withResults(words)).results.cases[0];
const names = ({ settings }) => settings.map(({ name }) => name);

test('the bundled driverless printers give their digests, also in a replay', async () => {
  const { results } = await project().run(['driverless_test', '--grep', 'graphics', '--strict', '--debug']);
  expect(results.cases.map(({ status, verified, filters }) => [status, verified, filters.at(-1)])).toEqual(
    ['rastertopwg', 'rastertopclm', 'pdftopdf', 'gstoraster'].map((filter) => ['passed', true, filter]),
  );
});

slowTest('a dropped job attribute is found by --check, by a run and by compare', async () => {
  const here = project(FILES);
  await wrappedProgram(here, 'fault', '/usr/lib/cups/backend/ipp', (call) => `set -- "\${@:1:4}" ""; ${call}`);
  const words = [...RECORDED, '-o', 'sides=two-sided-long-edge PageSize=A5 page-ranges=1-2', '--check'];
  expect(await only(here, 'run', ...words, '-u')).toMatchObject({ status: 'passed', findings: [] });
  const { findings, change } = await only(here, 'run', ...words, '--overlay', 'fault');
  expect(findings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/sides=two-sided-long-edge, saw none/),
    expect.stringMatching(/media-col for A5 .*, saw none/),
  ]);
  const compared = (await only(here, 'compare', ...words.slice(0, -1), '--overlay', 'fault')).change;
  for (const each of [change, compared]) {
    expect(each).toMatchObject({ verdict: 'settings', stage: 'ipp' });
    expect(names(each)).toEqual(
      expect.arrayContaining(['IPP sides (keyword)', 'IPP media-col.media-size.x-dimension (integer)']),
    );
  }
});

slowTest(
  'a generator that loses a paper size fails a case that does not use it, also from the cache and a dump',
  async () => {
    const here = project(FILES);
    await wrappedProgram(
      here,
      'fault',
      '/usr/lib/cups/driver/driverless',
      (call) => `${call} | sed '/^\\*[A-Za-z]* A5[/:]/d'`,
    );
    const words = [...RECORDED, '--ppd-generator', 'driverless'];
    await here.run([...words, '-u']);
    expect(await only(here, 'run', ...words)).toMatchObject({ status: 'passed', verified: true, cached: true });
    expect(await only(here, 'run', ...RECORDED)).toMatchObject({ reason: 'digest-mismatch', change: { stage: 'PPD' } });
    await here.run([...words, '--debug', '--outputs', 'dump']);
    for (const command of [
      ['run', ...words],
      ['compare', ...words],
      ['compare', 'dump', 'debian:bookworm'],
    ]) {
      const { status, change } = await only(here, ...command, '--overlay', 'fault');
      expect([status, change.verdict, change.stage]).toEqual(['failed', 'settings', 'PPD']);
      expect(change.words).toContainEqual(expect.stringMatching(/^`PPD \*PageSize A5.*` is gone/));
    }
    await execa('tar', ['xf', 'dump/numbered.pdf/p.tar.xz'], { cwd: here.path() });
    expect((await here.start(['replay', 'p.ipp.sh'])).exitCode).toBe(0);
  },
);

slowTest('a mirrored page is found, and blamed on its filter', async () => {
  const here = project(FILES);
  await wrappedProgram(
    here,
    'fault',
    '/usr/lib/cups/filter/pdftopdf',
    (call) => `set -- "\${@:1:4}" "$5 mirror=true" "$6"; ${call}`,
  );
  const words = [...CASES, '-o', 'page-ranges=1', '--overlay', 'fault'];
  expect((await only(here, 'run', ...words, '--check')).message).toContain('mirrored');
  expect((await only(here, 'compare', ...words)).change).toMatchObject({
    verdict: 'content',
    cause: 'pdftopdf: the page is mirrored',
  });
});

test('a refusal, a printer without a PPD and a damaged file each have their cause', async () => {
  const { cases } = await project({
    ...DOCUMENT,
    'printers/refuses.ipp': saved('pdf').replace('copies-supported 1-99', 'copies-supported 1-2'),
    'printers/pclm.ipp': saved('pclm.driverless'),
    'printers/cut.ipp': saved('pdf').slice(0, 700),
  }).run([...CASES, '-o', 'copies=3']);
  expect(cases).toMatchObject({
    'refuses.ipp': {
      reason: 'rejected',
      message: 'the printer refused the job: copies=3 is not in copies-supported (1-2)',
    },
    'pclm.ipp': { reason: 'invalid-ppd', message: expect.stringContaining('PPD creation failed') },
    'cut.ipp': { reason: 'invalid-ppd', message: expect.stringContaining('ipptool --ippserver') },
  });
});

test('.ipp files beside PPDs add no cases unless they are named', async () => {
  const { start } = project({ ...FILES, 'printers/old.ppd': ppd() });
  expect((await start(['run', ...CASES, '--list'])).stdout).not.toContain('p.ipp ›');
  expect((await start(['run', ...CASES])).all).toContain('its .ipp files are left out');
  expect((await start(['run', ...CASES, '--ppds', 'printers/*.ipp', '--list'])).stdout).toContain('p.ipp ›');
});

slowTest.skipIf(!findProgram('cupsd'))(
  'no address of the attributes is contacted, even without a container',
  async () => {
    let connections = 0;
    const server = createServer((_, response) => response.end()).on('connection', () => connections++);
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close());
    const uris = ['strings-uri', 'icons', 'more-info', 'supply-info-uri', 'uri-supported'].map(
      (name) => `ATTR uri printer-${name} "http://127.0.0.1:${server.address().port}/${name}"\n`,
    );
    const attributes = `${saved('pdf')}${uris.join('')}ATTR naturalLanguage printer-strings-languages-supported "en"\n`;
    const here = project({ ...DOCUMENT, 'printers/a.ipp': attributes, 'printers/b.driverless.ipp': attributes });
    for (const runtime of ['bwrap', 'none'])
      expect((await here.run([...CASES, '--runtime', runtime])).exitCode).toBe(0);
    expect(connections).toBe(0);
  },
);

slowTest('shards and workers give the digests of a local run, also with a banner', async () => {
  const [here, redis] = [project({ ...FILES, 'printers/q.driverless.ipp': saved('pdf') }), await redisServer()];
  const words = [...RECORDED, '--no-cache', '-o', 'job-sheets=standard,none page-ranges=1'];
  for (const index of [1, 2])
    await here.start(['run', ...words, '-u', '--shard', `${index}/2`, '--json', `${index}.json`]);
  expect((await here.start(['merge', '1.json', '2.json', '-u', '--digests', 'digests'])).exitCode).toBe(0);
  await worker(project(), redis);
  const { results } = await here.run([...words, '--strict', '--debug', '--queue', redis.url]);
  expect(results.cases).toMatchObject([1, 2].map(() => ({ status: 'passed', verified: true })));
});
