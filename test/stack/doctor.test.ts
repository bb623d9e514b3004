import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { namespaceObstacle } from '../../harness/stack/doctor.js';
import { project } from '../support/project.js';

test('doctor passes a machine that works, and names a missing program with its package', async () => {
  const { start } = project();
  expect(await start(['doctor'])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(
      /prints a test job under bwrap: pdftopdf → pdftops, [\d,]+ bytes[^]*results can be cached/,
    ),
  });
  for (const [runtime, inPackage] of Object.entries({ bwrap: 'bubblewrap', podman: 'podman', docker: 'docker.io' })) {
    expect(await start(['doctor', '--runtime', runtime], { env: { PATH: '/nowhere' } })).toMatchObject({
      exitCode: 2,
      stdout: expect.stringMatching(`${runtime} is missing\n {2}fix: .*apt-get install ${inPackage}`),
    });
  }
});

test.for([
  ['sbin/cupsd', 'exit 0', 'cupsd did not start'],
  ['lib/cups/filter/pdftops', 'cat >/dev/null; exit 3', 'pdftops stopped with status 3'],
  ['lib/cups/filter/pdftops', 'cat >/dev/null', 'the printer got no PostScript'],
])('doctor fails a stack whose %s does only: %s', async ([program, script, words]) => {
  const { start } = project({ [`overlay/usr/${program}`]: `#!/bin/sh\n${script}\n` });
  expect(await start(['doctor', '--overlay', 'overlay'])).toMatchObject({
    exitCode: 2,
    stdout: expect.stringMatching(`✗ .* cannot print a test job under bwrap: ${words}`),
  });
});

test('doctor detects user namespaces that are switched off', async () => {
  // The setting belongs to the namespace that unshare makes, and ends with it.
  const script = 'echo 0 >/proc/sys/user/max_user_namespaces && exec "$@"';
  const under = ['unshare', '--user', '--map-root-user', 'sh', '-c', script, 'sh'];
  expect(await project().start(['doctor'], { under })).toMatchObject({
    exitCode: 2,
    stdout: expect.stringMatching(
      /user namespaces are switched off.*\n {2}fix: sudo sysctl -w user.max_user_namespaces/,
    ),
  });
});

test("doctor detects AppArmor's restriction", () => {
  const read = (path) => (path === '/proc/sys/kernel/apparmor_restrict_unprivileged_userns' ? '1' : '');
  expect(namespaceObstacle(read).fix).toBe('sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0');
});

test('doctor detects a user without subordinate ids', async () => {
  const here = project();
  const under = ['unshare', '--user', '--map-user=65534', '--map-group=65534'];
  expect(await here.start(['doctor'], { under, env: { PPDPROOF_CACHE_DIR: here.path('empty') } })).toMatchObject({
    exitCode: 2,
    stdout: expect.stringMatching(/nobody has no subordinate ids.*\n {2}fix: sudo usermod --add-subuids/),
  });
});

test('doctor detects a stack without libfaketime', async () => {
  const here = project();
  const library = here.path(`overlay${JSON.parse((await here.start(['stack', 'show', '--json'])).stdout).faketime}`);
  mkdirSync(dirname(library), { recursive: true });
  symlinkSync('/nowhere', library);
  expect(await here.start(['doctor', '--overlay', 'overlay'])).toMatchObject({
    exitCode: 2,
    stdout: expect.stringContaining('has no libfaketime'),
  });
});
