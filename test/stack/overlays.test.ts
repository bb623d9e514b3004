import { execFileSync } from 'node:child_process';
import { existsSync, linkSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Composer } from '../../harness/stack/compose.js';
import { copySmallFolders, layeredMounts } from '../../harness/stack/runtimes/fewer-mounts.js';
import { TAR_END, tarHeader } from '../../harness/system/archives/tar-format.js';
import { findProgram } from '../../harness/system/programs.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID, PLAIN, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const FILTERS = 'usr/lib/cups/filter';
const messages = ({ results }) => results.warnings.map(({ message }) => message);
const shell = (here, script) => execFileSync('sh', ['-ec', script], { cwd: here.path(), stdio: 'pipe' });

slowTest('a tar file gives the digest of its folder, with modes and links, and results name the file', async () => {
  const here = project({
    ...DOCUMENT,
    ...driver('a', 'cat /usr/share/a/hard /usr/share/a/soft; stat -c %a /usr/share/a/table'),
    'overlay/usr/share/a/table': 'enough bytes to be a print job\n',
    'spare/usr/share/b': 'never read',
  });
  linkSync(here.path('overlay/usr/share/a/table'), here.path('overlay/usr/share/a/hard'));
  symlinkSync('/usr/share/a/table', here.path('overlay/usr/share/a/soft'));
  shell(here, 'chmod 640 overlay/usr/share/a/table; tar -C overlay -czf a.tgz .; tar -C spare -cf spare.tar usr');
  const { digest } = (await here.run(OVERLAID)).cases.a;
  const packed = await here.run([...PLAIN, '--overlay', 'a.tgz', '--overlay', 'spare.tar', '--no-cache']);
  expect(packed.cases.a).toMatchObject({ status: 'passed', digest });
  expect(packed.results.stack.overlays).toEqual([here.path('a.tgz'), here.path('spare.tar')]);
  expect(messages(packed)).toEqual([expect.stringContaining(`overlay ${here.path('spare.tar')}.`)]);
});

test.runIf(findProgram('dpkg-deb'))("a .deb's filter, PPD and .drv file are installed", async () => {
  const filter = 'application/vnd.cups-pdf 0 to-deb';
  const here = project({
    ...DOCUMENT,
    'deb/DEBIAN/control': 'Package: proof\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: test\n',
    [`deb/${FILTERS}/to-deb`]: `#!/bin/sh\ncat >/dev/null; ${ENOUGH}\n`,
    'deb/usr/share/ppd/proof/plain.ppd': ppd(`*cupsFilter: "${filter}"`),
    'deb/usr/share/cups/drv/proof.drv': `#include <media.defs>\nManufacturer "Proof"\nModelName "Made"\nVersion 1\nFilter ${filter}\n*MediaSize A4\nPCFileName "made.ppd"\n`,
  });
  shell(here, 'chmod -R go+rX deb; dpkg-deb -Zxz --build deb proof.deb');
  const { results } = await here.run(['--ppds', 'installed:proof*', '--docs', 'docs', '--overlay', 'proof.deb']);
  const printed = { status: 'passed', filters: ['pdftopdf', 'to-deb'] };
  expect(results).toMatchObject({ cases: [printed, printed], warnings: [] });
});

test('an archive that is damaged, or names a file outside itself, is refused by name', async () => {
  const here = project({ 'text.tar': 'not an archive\n'.repeat(50), 'outside/kept': 'kept' });
  const tar = (...members) => Buffer.concat([...members.map((each) => tarHeader({ size: 0, ...each })), TAR_END]);
  const link = { path: 'usr', type: 'SymbolicLink', linkpath: here.path('outside') };
  here.write({
    'up.tar': tar({ path: '../new', type: 'File' }),
    'through.tar': tar(link, { path: 'usr/new', type: 'File' }),
    'hard.tar': tar(link, { path: 'copy', type: 'Link', linkpath: 'usr/kept' }),
    'cut.tar': tarHeader({ path: 'usr/a', type: 'File', size: 5000 }),
  });
  const causes = { text: 'plain text', up: '".."', through: 'symbolic link', hard: 'symbolic link', cut: 'cut short' };
  for (const [name, cause] of Object.entries(causes)) {
    const { exitCode, all } = await here.start(['stack', 'show', '--overlay', `${name}.tar`]);
    expect([exitCode, all]).toEqual([2, expect.stringMatching(`overlay \\S+/${name}.tar: .*${cause}`)]);
  }
  expect(existsSync(here.path('outside/new'))).toBe(false);
});

test.runIf(findProgram('cc'))('libraries are found as after ldconfig, and the cache notices a new build', async () => {
  const here = project({
    ...DOCUMENT,
    ...driver('a', 'exec /usr/bin/proof'),
    'main.c': 'void one(void), two(void); int main(void) { one(); two(); return 0; }',
    'lib.c': 'int puts(const char *); void NAME(void) { puts(TEXT " is enough for a print job"); }',
    'conf/etc/ld.so.conf.d/proof.conf': '/opt/proof/lib\n',
  });
  const library = (name, folder, text) =>
    `mkdir -p overlay/${folder}; cc -shared -fPIC -DNAME=${name} -DTEXT='"${text}"' -Wl,-soname,lib${name}.so.1 -o overlay/${folder}/lib${name}.so.1.0 lib.c`;
  shell(here, `${library('one', 'usr/local/lib', 'old')}; ${library('two', 'opt/proof/lib', 'old')}`);
  shell(here, 'mkdir overlay/usr/bin; cc -o overlay/usr/bin/proof main.c overlay/usr/local/lib/* overlay/opt/*/lib/*');
  const words = [...OVERLAID, '--overlay', 'conf'];
  const first = await here.run(words);
  expect([first.cases.a.status, messages(first)]).toEqual(['passed', []]);
  expect((await here.run(words)).cases.a).toMatchObject({ cached: true, digest: first.cases.a.digest });
  expect((await here.run(OVERLAID)).cases.a.message).toContain('needs the shared library libtwo.so.1');
  shell(here, library('one', 'usr/local/lib', 'new'));
  const rebuilt = (await here.run(words)).cases.a;
  expect([rebuilt.status, rebuilt.digest === first.cases.a.digest]).toEqual(['passed', false]);
});

test('a missing filter that an overlay has in another folder is named', async () => {
  const uses = (filter) => ppd(`*cupsFilter: "application/vnd.cups-pdf 0 ${filter}"`);
  const script = `#!/bin/sh\ncat >/dev/null; ${ENOUGH}\n`;
  const outcome = await project({
    ...DOCUMENT,
    'ppds/a.ppd': uses('to-a'),
    'ppds/b.ppd': uses('to-b'),
    'ppds/c.ppd': uses('/opt/c/filter/to-c'),
    'overlay/usr/local/lib/cups/filter/to-a': script,
    'overlay/usr/local/bin/to-b': script,
    'overlay/opt/c/filter/to-c': script,
  }).run(OVERLAID);
  expect(outcome.cases).toMatchObject({
    a: { reason: 'missing-filter', message: expect.stringContaining('as /usr/local/lib/cups/filter/to-a, where CUPS') },
    c: { status: 'passed' },
  });
  expect(messages(outcome)).toEqual([
    expect.stringMatching(`^CUPS looks for /${FILTERS}/to-a, .* Install it under /${FILTERS}\\.$`),
    expect.stringMatching(`^CUPS looks for /${FILTERS}/to-b, .* at /usr/local/bin/to-b\\.`),
  ]);
});

test('the number of mounts does not grow with the folder that an overlay adds to', () => {
  const mountCounts = (size) => {
    const files = Array.from({ length: size }, (_, index) => [`root/usr/share/doc/${index}/README`, `${index}`]);
    const here = project({ ...Object.fromEntries(files), 'overlay/usr/share/doc/x/README': 'x' });
    mkdirSync(here.path('work'));
    const composer = new Composer(here.path('root'), here.path('work'));
    composer.overlay(here.path('overlay'));
    const layered = layeredMounts(composer).length;
    copySmallFolders(composer);
    expect(readFileSync(composer.tree.locate('/usr/share/doc/7/README'), 'utf8')).toBe('7');
    return [layered, composer.tree.mounts.length];
  };
  expect(mountCounts(200)).toEqual(mountCounts(20));
});

test("a case sees the stack's and the overlay's files of a big folder, through few mounts", async () => {
  const script = `echo "STATE: +mounts-$(wc -l </proc/self/mountinfo)" >&2
cat /usr/share/doc/x/README /usr/share/doc/cups/copyright || exit 1`;
  const here = project({ ...DOCUMENT, ...driver('a', script), 'overlay/usr/share/doc/x/README': 'x' });
  const { status, states } = (await here.run(OVERLAID)).cases.a;
  expect(status).toBe('passed');
  expect(Number(/mounts-(\d+)/.exec(states.join())[1])).toBeLessThan(60);
});
