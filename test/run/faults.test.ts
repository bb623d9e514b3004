import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID } from '../support/printers.js';
import { processesWith, project, slowTest } from '../support/project.js';

const UPDATE = [...OVERLAID, '--digests', 'digests', '-u', '--no-cache'];
const DUMP = [...OVERLAID, '--outputs', 'dump'];
const OLD_ROW = 'a.ppd\t0000000000000000\t20\n';
const parentOf = (id) => /^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1];

/** Runs the command with a small disk at `folder`, which holds what the folder held; afterwards it is copied to `after`. */
function onSmallDisk(here, folder, kilobytes, words, { fill = false } = {}) {
  const script = `mkdir -p ${folder} && cp -a ${folder} before && mount -t tmpfs -o size=${kilobytes}k none ${folder} || exit 99
    cp -a before/. ${folder}; ${fill ? `cat /dev/zero >${folder}/filler 2>/dev/null` : ':'}
    "$@"; status=$?; rm -f ${folder}/filler; cp -a ${folder} after; exit $status`;
  return here.start(['run', ...words], { under: ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, 'sh'] });
}

slowTest.for([
  ['a run', OVERLAID],
  ['an update', [...UPDATE, '--repeat', '1']],
  ['a dump', DUMP],
])('a cupsd that is killed during %s is no fault of the PPD', async ([, words]) => {
  const mark = `2.${process.pid}8`;
  const here = project({ ...DOCUMENT, ...driver('a', `echo "the start of a job"; sleep ${mark}; ${ENOUGH}`) });
  const running = here.run([...words, '--no-cache']);
  await expect.poll(() => processesWith(mark), { timeout: 60_000, interval: 20 }).not.toEqual([]);
  let [id] = processesWith(mark);
  while (readFileSync(`/proc/${id}/comm`, 'utf8') !== 'cupsd\n') id = parentOf(id);
  process.kill(Number(id), 'SIGKILL');
  expect((await running).cases.a).toMatchObject({ status: 'passed', size: 50 });
  expect([processesWith(mark), here.leftovers()]).toEqual([[], []]);
});

test('a harness that is killed as it records leaves the digests whole, and the next update cleans up', async () => {
  const here = project({
    ...DOCUMENT,
    ...driver('a', ENOUGH),
    'digests/text.pdf.digests': OLD_ROW,
    'die.mjs': `import fs from 'node:fs/promises';
      const { rename } = fs;
      fs.rename = (from, to) => (to.endsWith('.digests') ? process.kill(process.pid, 'SIGKILL') : rename(from, to));
      (await import('node:module')).syncBuiltinESMExports();`,
  });
  const killed = await here.start(['run', ...UPDATE], { env: { NODE_OPTIONS: '--import=./die.mjs' } });
  expect(killed.signal).toBe('SIGKILL');
  expect(here.read('digests/text.pdf.digests')).toBe(OLD_ROW);
  expect(readdirSync(here.path('digests'))).toContainEqual(expect.stringMatching(/\.draft$/));
  expect((await here.run(UPDATE)).results.updates).toHaveLength(1);
  expect([readdirSync(here.path('digests')), here.leftovers()]).toEqual([
    ['snapshots', 'stack.json', 'text.pdf.digests'],
    [],
  ]);
});

slowTest.for(['SIGTERM', 'SIGKILL'])(
  '%s during a dump leaves the earlier dump, and blocks no later one',
  async (signal) => {
    const mark = `4242.${process.pid}9`;
    const here = project({ ...DOCUMENT, ...driver('a', ENOUGH), ...driver('hangs', `sleep ${mark}`) });
    await here.run([...DUMP, '--grep', '^a']);
    const [files, manifest] = [readdirSync(here.path('dump')), here.read('dump/dump.json')];
    const command = here.start(['run', ...DUMP, '-j', '1']);
    await expect.poll(() => processesWith(mark), { timeout: 60_000 }).not.toEqual([]);
    command.kill(signal);
    await command;
    await expect.poll(() => [...processesWith(mark), ...processesWith(here.path())], { timeout: 10_000 }).toEqual([]);
    expect(here.read('dump/dump.json')).toBe(manifest);
    expect((await here.run([...DUMP, '--grep', '^a'])).exitCode).toBe(0);
    expect([readdirSync(here.path('dump')), here.leftovers()]).toEqual([files, []]);
  },
);

test.for([100, 8000])(
  'a temporary folder of %d KB that fills up ends the run, and fails no case',
  async (kilobytes) => {
    const here = project({ ...DOCUMENT, ...driver('a', 'head -c 20M /dev/zero'), 'digests/text.pdf.digests': OLD_ROW });
    const { exitCode, all } = await onSmallDisk(here, 'tmp', kilobytes, UPDATE);
    expect({ exitCode, all }).toEqual({ exitCode: 2, all: expect.stringMatching(/Free some space/) });
    expect(all).not.toContain('✗');
    expect([here.read('digests/text.pdf.digests'), readdirSync(here.path('after'))]).toEqual([OLD_ROW, []]);
  },
);

test('a full disk under the digests leaves them as they were', async () => {
  const here = project({ ...DOCUMENT, ...driver('a', ENOUGH), 'digests/text.pdf.digests': OLD_ROW });
  const { exitCode, all } = await onSmallDisk(here, 'digests', 64, UPDATE, { fill: true });
  expect({ exitCode, all }).toEqual({ exitCode: 2, all: expect.stringMatching(/Cannot write .*no space left/) });
  expect([readdirSync(here.path('after')), here.read('after/text.pdf.digests')]).toEqual([
    ['text.pdf.digests'],
    OLD_ROW,
  ]);
});

test('a full disk under a dump leaves the earlier dump', async () => {
  const here = project({ ...DOCUMENT, ...driver('a', ENOUGH) });
  await here.run(DUMP);
  here.write(driver('a', 'head -c 3M /dev/urandom'));
  const { exitCode, all } = await onSmallDisk(here, 'dump', 1000, DUMP);
  expect({ exitCode, all }).toEqual({ exitCode: 2, all: expect.stringMatching(/Cannot write .*no space left/) });
  expect(here.read('after/dump.json')).toBe(here.read('before/dump.json'));
  expect(existsSync(here.path('after/.ppdproof-draft'))).toBe(false);
});
