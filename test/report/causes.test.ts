import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const FILTERS = 'overlay/usr/lib/cups/filter';
const failed = (reason, message) => ({ status: 'failed', reason, message });

slowTest('one fault with a temporary name, a PID and an address is one cause, in run and in compare', async () => {
  const { run, withResults, read } = project({
    ...DOCUMENT,
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`ppds/${name}.ppd`, ppd()])),
    [`${FILTERS}/pdftops`]: `#!/bin/bash
cat >/dev/null
echo "ERROR: cannot read $(mktemp /tmp/pdf-file-XXXXXX) in process $$ at 0x$(grep -m1 stack /proc/self/maps | cut -d- -f1)" >&2
exit 1`,
  });
  const title = 'cannot read /tmp/pdf-file-XXXXXX in process <pid> at <address>';
  const ran = await run([...OVERLAID, '--markdown', 'run.md']);
  expect(new Set(ran.results.cases.map(({ message }) => message)).size).toBe(3);
  expect(ran.output.split(title)).toHaveLength(2);
  expect(read('run.md').match(/XXXXXX/g)).toHaveLength(1);
  const compared = await withResults([
    'compare',
    'debian:bookworm',
    'debian:bookworm',
    ...PLAIN,
    '--overlay',
    'overlay',
  ]);
  expect(compared.output.match(/^broken × .*/gm)).toEqual([expect.stringMatching(`^broken × 3: .*${title}$`)]);
});

test("a failure quotes the filter's own words, and names a missing library and CRLF line ends", async () => {
  const needsLibrary = Buffer.from(readFileSync('/bin/true', 'latin1').replace('libc.so.6', 'libq.so.7'), 'latin1');
  const { run } = project({
    ...DOCUMENT,
    ...driver('perl', `LC_ALL=xx_YY exec perl -e 'print STDERR "out of widgets\\n"; exit 2'`),
    ...driver('library', 'cp /usr/share/needs-library "$TMPDIR/p"; chmod +x "$TMPDIR/p"; exec "$TMPDIR/p"'),
    ...driver(
      'optional',
      `echo "x: error while loading shared libraries: libq.so.7: cannot open shared object file" >&2; ${ENOUGH}`,
    ),
    'overlay/usr/share/needs-library': needsLibrary,
    ...driver('crlf', ''),
    ...driver('env', ''),
    ...driver('flag', ''),
    [`${FILTERS}/to-crlf`]: `#!/bin/sh\r\n${ENOUGH}\r\n`,
    [`${FILTERS}/to-env`]: `#!/usr/bin/env bash\r\n${ENOUGH}\r\n`,
    [`${FILTERS}/to-flag`]: `#!/bin/sh -e\r\n${ENOUGH}\r\n`,
    'ppds/raster.ppd': ppd('*cupsFilter: "application/vnd.cups-raster 0 raster"'),
    [`${FILTERS}/raster`]: '#!/bin/sh\necho "bad tray table" >&2; exit 3',
    'ppds/silent.ppd': ppd('*cupsFilter: "application/vnd.cups-raster 0 silent"'),
    [`${FILTERS}/silent`]: '#!/usr/bin/perl\nexit 3;',
    'ppds/pipe.ppd': ppd('*cupsFilter: "application/vnd.cups-postscript 0 reader"'),
    [`${FILTERS}/pdftops`]: `#!/bin/bash\ntrap '' PIPE; cat >/dev/null; yes; echo "ERROR: write: Broken pipe" >&2; exit 1`,
    [`${FILTERS}/reader`]: '#!/bin/bash\nexec <&-; sleep 0.5; echo "no such tray" >&2; exit 4',
  });
  expect((await run(OVERLAID)).cases).toMatchObject({
    perl: failed(
      'filter-failed',
      expect.stringMatching(/^to-perl stopped with status 2: (?!.*(locale|LANG)).*out of widgets/),
    ),
    library: failed('missing-filter', 'to-library needs the shared library libq.so.7, which the stack lacks'),
    optional: { status: 'passed' },
    crlf: failed('missing-filter', expect.stringContaining('to-crlf has CRLF line ends')),
    env: failed('missing-filter', expect.stringContaining('to-env has CRLF line ends')),
    flag: failed('filter-failed', expect.stringContaining('has CRLF line ends')),
    raster: failed('filter-failed', 'raster stopped with status 3: bad tray table'),
    silent: failed('filter-failed', 'silent stopped with status 3'),
    pipe: failed('filter-failed', expect.stringMatching(/^reader stopped with status 4: (?!.*pipe).*no such tray/)),
  });
});

test("a crash in a driver's forked child is seen in the trace, under the driver's whole name", async () => {
  const { run } = project({
    ...DOCUMENT,
    ...driver('forks_and_hides_it', `(kill -SEGV $BASHPID); ${ENOUGH}`),
    'digests/known_failures.toml': `[[failure]]
cause = "A race."
reason = "filter-failed"
message = "to-forks_and_hides_it was killed by signal 11"
intermittent = true
ppds = ["*"]`,
  });
  const { cases } = await run([...OVERLAID, '--digests', 'digests']);
  expect(cases.forks_and_hides_it.message).toContain(
    'to-forks_and_hides_it was killed by signal 11 (SIGSEGV), 5 times',
  );
});
