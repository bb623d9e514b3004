import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project, WITH_PODMAN, slowTest } from '../support/project.js';

/** The kernel's name for the program that started the filter, which is the name that AppArmor matches. */
const REPORT = `echo "ERROR: started by $(readlink /proc/$PPID/exe)" >&2; exit 1`;

test.for(WITH_PODMAN ? ['bwrap', 'podman'] : ['bwrap'])('under %s, cupsd is not /usr/sbin/cupsd', async (runtime) => {
  const { run } = project({ ...DOCUMENT, ...driver('a', REPORT) });
  const { cases } = await run([...OVERLAID, '--runtime', runtime]);
  expect(cases.a.message).toContain('started by /run/ppdproof-bin/cupsd');
});

test.skipIf(!existsSync('/usr/sbin/cupsd'))(
  'without isolation, cupsd is a copy in the folder of its case',
  async () => {
    const { run, write, path } = project({ ...DOCUMENT, report: `#!/bin/sh\ncat >/dev/null; ${REPORT}\n` });
    write({ 'ppds/a.ppd': ppd(`*cupsFilter: "application/vnd.cups-pdf 0 ${path('report')}"`) });
    const { cases } = await run([...PLAIN, '--runtime', 'none']);
    expect(cases.a.message).toMatch(new RegExp(`started by ${path('tmp')}/\\S+/cupsd`));
  },
);

test('an overlay that provides only cupsd counts as used', async () => {
  const { run, start, write } = project({ ...DOCUMENT, 'ppds/a.ppd': ppd(), 'overlay/usr/sbin/cupsd': '#!' });
  const { root } = JSON.parse((await start(['stack', 'show', '--json'])).stdout);
  write({ 'overlay/usr/sbin/cupsd': readFileSync(`${root}/usr/sbin/cupsd`) });
  expect(await run(OVERLAID)).toMatchObject({ exitCode: 0, results: { warnings: [] } });
});

slowTest('a case is cached, and printed again when cupsd changes', async () => {
  const { run, start, write } = project({ ...DOCUMENT, ...driver('a', ENOUGH) });
  await run(OVERLAID);
  expect((await run(OVERLAID)).cases.a.cached).toBe(true);
  const { root } = JSON.parse((await start(['stack', 'show', '--json'])).stdout);
  write({ 'overlay/usr/sbin/cupsd': '#!/bin/sh\n' });
  write({ 'overlay/usr/sbin/cupsd': Buffer.concat([readFileSync(`${root}/usr/sbin/cupsd`), Buffer.from('rebuilt')]) });
  const { a } = (await run(OVERLAID)).cases;
  expect([a.status, Boolean(a.cached)]).toEqual(['passed', false]);
});
