import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { processesWith, project, slowTest } from '../support/project.js';

const POSTSCRIPT = { ...DOCUMENT, 'ppds/a.ppd': ppd() };
const stackOf = async ({ start }) => JSON.parse((await start(['stack', 'show', '--json'])).stdout);

slowTest(
  'a root folder and its tar file give the digest of the stack they came from, also when unpacked twice at once',
  async () => {
    const here = project(POSTSCRIPT);
    const { root, packages } = await stackOf(here);
    expect(packages.ghostscript).toMatch(/^10\./);
    const { digest } = (await here.run(PLAIN)).cases.a;
    expect((await here.run([...PLAIN, '--stack', root])).cases.a.digest).toBe(digest);

    await execa('tar', [
      '-cf',
      here.path('root.tar'),
      '-C',
      root,
      '--exclude=./usr/share/doc',
      '--exclude=./usr/share/locale',
      '.',
    ]);
    const env = { PPDPROOF_CACHE_DIR: here.path('cache') };
    const builds = await Promise.all([1, 2].map(() => here.start(['stack', 'build', 'root.tar'], { env })));
    expect(builds[0].stdout).toBe(builds[1].stdout);
    expect(builds.filter(({ stderr }) => stderr.includes('Unpacking'))).toHaveLength(1);
    expect((await here.run([...PLAIN, '--stack', 'root.tar'], { env })).cases.a.digest).toBe(digest);
  },
);

test('an overlay replaces and adds files, through links too, and the stack stays as it was', async () => {
  const here = project({
    ...DOCUMENT,
    ...driver(
      'a',
      'grep -qx replaced "$TMPDIR/input" && cat /usr/lib/new/deep/file /opt/vendor/link /etc/cups/vendor.conf',
    ),
    'overlay/usr/lib/cups/filter/pdftopdf': '#!/bin/sh\necho replaced\n',
    'overlay/lib/new/deep/file': '0123456789',
    'overlay/opt/vendor/file': '01234',
    'overlay/etc/cups/vendor.conf': '012',
  });
  symlinkSync('/opt/vendor/file', here.path('overlay/opt/vendor/link'));
  expect((await here.run(OVERLAID)).cases.a).toMatchObject({ status: 'passed', size: 18 });
  expect(readdirSync(`${(await stackOf(here)).root}/usr/lib/cups/filter`)).not.toContain('to-a');
});

describe.skipIf(!existsSync('/usr/sbin/cupsd'))("with this machine's CUPS", () => {
  test('the host prints the same with and without isolation', async () => {
    const { run, leftovers } = project(POSTSCRIPT);
    const isolated = (await run([...PLAIN, '--stack', 'host'])).cases.a;
    expect(isolated.status).toBe('passed');
    expect((await run([...PLAIN, '--runtime', 'none'])).cases.a.digest).toBe(isolated.digest);
    expect(leftovers()).toEqual([]);
  });

  test('an overlay goes on the host too', async () => {
    const { run } = project({ ...DOCUMENT, ...driver('a', `! ls /etc/shadow /etc/apt /root /home && ${ENOUGH}`) });
    expect((await run([...OVERLAID, '--stack', 'host'])).cases.a.status).toBe('passed');
  });

  slowTest('without isolation, a timeout still ends every process', async () => {
    const mark = `4242.${process.pid}4`;
    const { run, write, path } = project({ ...DOCUMENT, hang: `#!/bin/sh\nsetsid sleep ${mark} &\nsleep ${mark}\n` });
    write({ 'ppds/a.ppd': ppd(`*cupsFilter: "application/pdf 0 ${path('hang')}"`) });
    expect((await run([...PLAIN, '--runtime', 'none', '--timeout', '3'])).cases.a.message).toContain(
      'still running: hang',
    );
    await expect.poll(() => processesWith(mark)).toEqual([]);
  });
});
