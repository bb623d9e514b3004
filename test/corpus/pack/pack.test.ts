import { chmodSync, existsSync, readFileSync, utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { pyppdSource } from '../../../harness/corpus/pyppd.js';
import { readPpdBytes } from '../../../harness/corpus/read-ppd-file.js';
import { schedulerFolders, schedulerSocket, writeSchedulerFiles } from '../../../harness/cups/scheduler-files.js';
import { programText } from '../../../harness/stack/run-program.js';
import { Sandbox } from '../../../harness/stack/sandbox.js';
import { withScratch } from '../../../harness/system/scratch.js';
import { ppd } from '../../support/printers.js';
import { project } from '../../support/project.js';

const LONG = `drücker ${'x'.repeat(120)}.ppd`;
const PPDS = {
  'one/a.ppd': ppd('*% plain').replace(/^\*NickName.*/m, `*NickName: "${'Long '.repeat(40)}"`),
  'one/a.ppd.gz': gzipSync(ppd('*% gzipped').replace(/^\*Manufacturer.*\n/m, '')),
  [`two/${LONG}`]: ppd('*% long'),
  'two/z.ppd': ppd('*1284DeviceID: "MFG:Proof;MDL:Z;"', '*Throughput: "77"').replace('English', 'German'),
};

test.each(['tar', 'pyppd'])('a %s archive does not depend on times, modes, order or cores', async (format) => {
  const { start, path } = project(PPDS);
  await start(['corpus', 'pack', '--format', format, '-i', 'one', 'two', '-o', 'first']);
  utimesSync(path('one/a.ppd'), 5, 5);
  chmodSync(path('two/z.ppd'), 0o700);
  await start(['corpus', 'pack', '--format', format, 'two', 'one', '-o', 'second'], { env: { XZ_OPT: '-T1' } });
  expect(readFileSync(path('second'))).toEqual(readFileSync(path('first')));
});

test('tar unpacks ppds_<set>.tar.xz to the folder ppds_<set>, with every file as it was', async () => {
  const { start, path } = project(PPDS);
  expect((await start(['corpus', 'pack', 'one', 'two', '--set', 'core'])).exitCode).toBe(0);
  await execa('tar', ['-xf', 'ppds_core.tar.xz'], { cwd: path() });
  for (const [name, content] of Object.entries(PPDS)) {
    expect(readFileSync(path(name.replace(/^\w+/, 'ppds_core')))).toEqual(Buffer.from(content));
  }
});

test.each([
  [['one', '--set', '../up', '-o', 'out'], 'Use letters'],
  [['one', '--set', 'ext', '-o', 'ppds_core.tar.xz'], 'the set core, not ext'],
  [['one', 'notes.txt', '-o', 'out'], 'notes.txt would not be found'],
  [['one', 'notes.txt', '-o', 'out', '--format', 'pyppd'], 'Cannot pack notes.txt'],
])('pack %j is refused and writes nothing', async (words, message) => {
  const { start, path } = project({ ...PPDS, 'notes.txt': '*% words' });
  const { exitCode, stderr } = await start(['corpus', 'pack', ...words]);
  expect(stderr).toContain(message);
  expect([exitCode, existsSync(path('out'))]).toEqual([2, false]);
});

test('our reader gets every PPD back from a pyppd archive', async () => {
  const { start, path } = project(PPDS);
  await start(['corpus', 'pack', '--format', 'pyppd', 'one', 'two']);
  vi.stubEnv('PPDPROOF_CACHE_DIR', path('cache'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const source = pyppdSource(path('all-ppds'));
  const files = await source.fetch(await source.list());
  expect([...files.values()].map(readPpdBytes)).toEqual(Object.keys(PPDS).map((name) => readPpdBytes(path(name))));
});

test('a real cupsd lists the PPDs of a pyppd archive and installs one', async () => {
  const { start, path } = project(PPDS);
  await start(['corpus', 'pack', '--format', 'pyppd', 'one', 'two', '-o', 'overlay/usr/lib/cups/driver/proof']);
  const output = await withScratch(async (scratch) => {
    const sandbox = await Sandbox.open(scratch, { overlays: [path('overlay')] });
    const workspace = await sandbox.workspace();
    writeSchedulerFiles(sandbox.stack, workspace);
    const inputs = Object.fromEntries(
      ['cupsd.conf', 'cups-files.conf'].map((n) => [n, `${workspace.inputs}/etc/${n}`]),
    );
    const script = `set -e
      mkdir -p "$@"; cp "$INPUTS"/*.conf /etc/cups
      cupsd -f -c /etc/cups/cupsd.conf -s /etc/cups/cups-files.conf >/tmp/log 2>&1 &
      export CUPS_SERVER=${schedulerSocket(workspace.paths)}
      until [ -S "$CUPS_SERVER" ]; do sleep 0.1; done
      lpinfo --include-schemes proof -l -m
      lpadmin -p packed -v socket://127.0.0.1 -m proof:0/z.ppd
      cat /etc/cups/ppd/packed.ppd
      kill $!`;
    return programText(sandbox, { script, inputs, words: schedulerFolders(workspace.paths), timeoutSeconds: 120 });
  });
  const listed = [...output.matchAll(/name = proof:0\/(.*)/g)].map(([, name]) => name);
  expect(listed.sort()).toEqual(['a.ppd', 'a~2.ppd', LONG, 'z.ppd']);
  expect(output).toMatch(/z\.ppd\s+natural_language = de\s+make-and-model = Proof Test\s+device-id = MFG:Proof;MDL:Z;/);
  expect(output).toContain(PPDS['two/z.ppd']);
});
