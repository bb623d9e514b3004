import { readdirSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const BANNER = ['-o', 'job-sheets=standard'];

test('a job with a banner replays, and a stage that differs on the banner alone is a replay-mismatch', async () => {
  const { run } = project({
    ...DOCUMENT,
    'ppds/plain.ppd': ppd(),
    ...driver('strays', `${ENOUGH}; [ -S "$CUPS_SERVER" ] || [ $CUPS_FILETYPE = document ] || echo more`),
  });
  expect((await run([...OVERLAID, ...BANNER, '--debug'])).cases).toMatchObject({
    plain: { status: 'passed', filters: ['bannertopdf', 'pdftopdf', 'pdftops', 'pdftopdf', 'pdftops'] },
    strays: { reason: 'replay-mismatch' },
  });
});

slowTest(
  'each file keeps its own arguments, variables and content in a dump, which replays to the same digest',
  async () => {
    const { run, start, path } = project({
      ...DOCUMENT,
      'ppds/a.ppd': ppd('*cupsFilter: "text/plain 0 show"', '*cupsFilter: "application/pdf 0 show"'),
      'overlay/usr/lib/cups/filter/show': '#!/bin/sh\necho "$* $CONTENT_TYPE $CUPS_FILETYPE"; cat "$6"\n',
      'overlay/usr/share/cups/banners/own': 'Job {job-id} of {job-originating-user-name}\n',
    });
    const { a } = (
      await run([...OVERLAID, '-o', 'job-sheets=own,own', '-o', 'copies=2', '--debug', '--outputs', 'dump'])
    ).cases;
    expect(a).toMatchObject({ status: 'passed', filters: ['show', 'show', 'show'] });

    await execa('tar', ['xf', `dump/text.pdf/${readdirSync(path('dump/text.pdf'))[0]}`], { cwd: path() });
    const script = readdirSync(path()).find((file) => file.endsWith('.sh'));
    expect(await start(['replay', script, '--overlay', 'overlay'])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining(`the printer gets stages 1 + 2 + 3: ${a.digest}`),
    });
  },
);

test('--check reaches an earlier stage of a job with a banner', async () => {
  const { run } = project({ ...DOCUMENT, ...driver('a', ENOUGH) });
  const { cases } = await run([...OVERLAID, '-o', 'job-sheets=none,standard', '--check']);
  expect(cases.a.status).toBe('passed');
  expect(JSON.stringify(cases.a)).toContain('right up to pdftopdf');
});

slowTest('compare blames the filter of a changed banner, also where the output cannot be decoded', async () => {
  const { run, withResults, write } = project({ ...DOCUMENT, ...driver('a', 'sha512sum <"$TMPDIR/input"') });
  await run([...OVERLAID, ...BANNER, '--debug', '--outputs', 'dump']);
  write({ 'overlay/usr/lib/cups/filter/bannertopdf': '#!/bin/sh\ncat /usr/share/cups/data/secret.pdf\n' });
  const { cases } = await withResults(['compare', 'dump', 'debian:bookworm', '--overlay', 'overlay']);
  expect(cases.a).toMatchObject({ status: 'failed', change: { verdict: 'content', stage: 'bannertopdf' } });
});
