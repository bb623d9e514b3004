import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cacheFolder } from '../../harness/system/folders.js';
import { printed } from '../support/cache.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const VERIFIED = [...OVERLAID, '--digests', 'digests'];
const drivers = (...names) => Object.assign({ ...DOCUMENT }, ...names.map((name) => driver(name, ENOUGH)));
const entries = () =>
  readdirSync(cacheFolder('results'), { recursive: true })
    .map((name) => join(cacheFolder('results'), name))
    .filter((file) => statSync(file).isFile());

test('a cached case gives the same result, and is compared with the digests of today', async () => {
  const here = project(drivers('a'));
  await here.run([...VERIFIED, '-u', '--no-cache']);
  const [first, second] = [await here.run(VERIFIED), await here.run(VERIFIED)];
  expect(first.cases.a.cached).toBe(false);
  expect(second.cases.a).toEqual({ ...first.cases.a, cached: true, seconds: 0, filterSeconds: undefined });
  expect(second.output).toContain('(1 from the cache)');
  here.write({ 'digests/text.pdf.digests': `a.ppd\t${'0'.repeat(16)}\t31\n` });
  expect((await here.run(VERIFIED)).cases.a).toMatchObject({ reason: 'digest-mismatch', cached: false });
});

test('a failure is printed every time, and --no-cache prints all', async () => {
  const here = project({ ...drivers('a'), ...driver('broken', 'exit 1') });
  await here.run(OVERLAID);
  expect(printed(await here.run(OVERLAID))).toEqual(['broken']);
  expect(printed(await here.run([...OVERLAID, '--no-cache']))).toEqual(['a', 'broken']);
});

slowTest.for([
  ['--repeat', ['--repeat', '2']],
  ['-u', ['--digests', 'digests', '-u']],
])('%s finds an unstable driver behind its cached pass, which is then forgotten', async ([, flags]) => {
  const here = project({ ...DOCUMENT, ...driver('a', 'head -c 40 /dev/urandom') });
  await here.run(OVERLAID);
  expect(printed(await here.run(OVERLAID))).toEqual([]);
  expect((await here.run([...OVERLAID, ...flags])).cases.a.reason).toBe('unstable');
  expect(printed(await here.run(OVERLAID))).toEqual(['a']);
});

slowTest('runs at once share the cache, and a damaged entry is a miss', async () => {
  const here = project(drivers('a', 'b'));
  const runs = await Promise.all([1, 2, 3].map(() => here.start(['run', ...OVERLAID])));
  expect(runs.map(({ exitCode }) => exitCode)).toEqual([0, 0, 0]);
  expect(entries()).toHaveLength(2);
  truncateSync(entries()[0], 100);
  const after = await here.run(OVERLAID);
  expect([after.exitCode, printed(after).length]).toEqual([0, 1]);
});

test('the cache stays within PPDPROOF_CACHE_MB', async () => {
  const here = project(drivers('a', 'b', 'c', 'd', 'e', 'f'));
  expect((await here.run(OVERLAID, { env: { PPDPROOF_CACHE_MB: '0.03' } })).exitCode).toBe(0);
  const sizes = entries().map((file) => statSync(file).size);
  expect(sizes.length).toBeOneOf([1, 2, 3, 4, 5]);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(0.03 * 2 ** 20);
});

slowTest('a killed run resumes where it was', async () => {
  const here = project({ ...drivers('a'), ...driver('b', `sleep 2; ${ENOUGH}`) });
  const run = here.start(['run', ...OVERLAID, '-j', '1']);
  for await (const line of run) if (line.includes('✓ a.ppd')) run.kill('SIGKILL');
  expect(printed(await here.run(OVERLAID))).toEqual(['b']);
});

slowTest('compare takes what is identical from the cache, and prints what has changed', async () => {
  const here = project({
    ...DOCUMENT,
    'overlay/usr/lib/cups/filter/rastertohp': `#!/bin/sh\ncat >/dev/null; ${ENOUGH}\n`,
  });
  const ppds = ['laserjet', 'generic'].flatMap((name) => ['--ppds', `installed:sample-${name}.*`]);
  const compare = () =>
    here.withResults([
      'compare',
      'debian:bookworm',
      'debian:bookworm',
      ...ppds,
      '--docs',
      'docs',
      '--overlay',
      'overlay',
    ]);
  const verdicts = ({ results }) => results.cases.map(({ change }) => change.verdict);
  const [first, second] = [await compare(), await compare()];
  expect(verdicts(second)).toEqual(verdicts(first));
  expect(second.results.cases.map(({ cached, status }) => [cached, status])).toEqual([
    [true, 'passed'],
    [false, 'failed'],
  ]);
});

test('a driver that refuses to be traced, as a sanitizer does, is printed without the cache even if it hides that', async () => {
  const script = `${ENOUGH}; if python3 -c "import ctypes; exit(ctypes.CDLL(None).ptrace(0, 0, 0, 0))"; then echo whole; else echo "no ptrace" >&2; fi`;
  const here = project({ ...DOCUMENT, ...driver('a', script) });
  expect((await here.run(OVERLAID)).cases.a.size).toBe(37);
  expect(printed(await here.run(OVERLAID))).toEqual(['a']);
});
