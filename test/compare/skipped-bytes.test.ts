import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const STACK = 'debian:bookworm';
const postscript = (start, pages) =>
  `cat >/dev/null; printf '%b\\n' '${start}%!PS-Adobe-3.0' '%%Pages: ${pages}' '<</PageSize[72 72]>>setpagedevice' '%%Page: 1 1' showpage '%%EOF'`;
const logging = (...lines) => `printf '%s\\n' ${lines.map((line) => `"${line}"`).join(' ')} >&2; ${ENOUGH}`;

slowTest('what a spooler reads is `settings`; new errors and warnings are shown and change no verdict', async () => {
  const here = project({
    ...DOCUMENT,
    ...driver('newline', postscript('', 3)),
    ...driver('pages', postscript('', 3)),
    ...driver('warns', logging('WARNING: no /tmp/pdf-file-9K6icT for PID 12', 'WARNING: gone')),
  });
  await here.run([...OVERLAID, '--debug', '--outputs', 'old']);
  here.write({
    ...driver('newline', postscript('\\n', 3)),
    ...driver('pages', postscript('', 1)),
    ...driver(
      'warns',
      logging('WARNING: no /tmp/pdf-file-x3FqZ1 for PID 34', 'ERROR: no <profile>', 'WARNING: low', 'DEBUG: chat'),
    ),
  });
  const reports = ['--junit', 'junit.xml', '--markdown', 'summary.md', '--html', 'report'];
  const { cases, output } = await here.withResults(['compare', 'old', STACK, '--overlay', 'overlay', ...reports]);
  expect(cases, output).toMatchObject({
    newline: { change: { verdict: 'settings', words: ['`bytes before %!` is new: \\n'] } },
    pages: { change: { verdict: 'settings', words: ['`%%Pages` 3 → 1'] } },
    warns: { status: 'passed', change: { verdict: 'identical', newMessages: ['ERROR: no <profile>', 'WARNING: low'] } },
  });
  expect(cases.pages.change).not.toHaveProperty('newMessages');
  const files = ['junit.xml', 'summary.md', 'report/index.html'].map((name) => readFileSync(here.path(name), 'utf8'));
  for (const text of [output, ...files]) expect(text).toMatch(/Logged only by the second side[^]*WARNING: low/);
});

test('a new warning is still shown when both sides come from the cache', async () => {
  const here = project(DOCUMENT);
  here.write({
    'a.ppd': '*PPD-Adobe: "4.3"\n*NickName: "a"\n*cupsFilter: "application/pdf 0 gziptoany"\n',
    'overlay/usr/lib/cups/filter/gziptoany': '#!/bin/sh\necho "WARNING: low" >&2; cat "$6"\n',
  });
  const words = ['compare', STACK, STACK, '--ppds', 'a.ppd', '--docs', 'docs', '--overlay', 'overlay'];
  for (const cached of [false, true]) {
    const { results } = await here.withResults(words);
    expect(results.cases).toMatchObject([{ cached, change: { verdict: 'identical', newMessages: ['WARNING: low'] } }]);
  }
});
