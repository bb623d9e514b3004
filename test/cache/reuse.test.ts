import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SizeLimit } from '../../harness/cache/cache-files.js';
import { cacheFolder } from '../../harness/system/folders.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID } from '../support/printers.js';
import { project, ROOT, slowTest } from '../support/project.js';

/** It always sends the same page, whatever the document and the options are. */
const FIXED = {
  ...DOCUMENT,
  ...driver('fixed', 'cat /usr/share/page.pdf', '*ColorDevice: True'),
  'overlay/usr/share/page.pdf': DOCUMENT['docs/text.pdf'],
};
const CHECKED = [...OVERLAID, '--check'];
const summary = ({ cases: { fixed } }) => [fixed.cached, ...fixed.findings.map(({ check }) => check)];
const contentFiles = () =>
  readdirSync(cacheFolder('content'), { recursive: true })
    .map((name) => join(cacheFolder('content'), name))
    .filter((file) => statSync(file).isFile());

slowTest('--check and --outputs use the output of an earlier run, and give what printing gives', async () => {
  const here = project(FIXED);
  await here.run(OVERLAID);
  const [cached, printed] = [await here.run(CHECKED), await here.run([...CHECKED, '--no-cache'])];
  expect(cached.cases.fixed).toEqual({ ...printed.cases.fixed, cached: true, seconds: 0, filterSeconds: undefined });
  expect((await here.run([...OVERLAID, '--outputs', 'dump'])).cases.fixed.cached).toBe(true);
  await execa('sh', ['-c', 'tar xf dump/text.pdf/fixed.tar.xz && gunzip fixed.ppd.out.gz && test -s fixed.ppd.sh'], {
    cwd: here.path(),
  });
  expect(readFileSync(here.path('fixed.ppd.out')).equals(DOCUMENT['docs/text.pdf'])).toBe(true);
});

slowTest('equal bytes are judged anew for another option, document or PPD', async () => {
  const here = project(FIXED);
  await here.run(CHECKED);
  expect(summary(await here.run(CHECKED))).toEqual([true]);
  expect(summary(await here.run([...CHECKED, '-o', 'copies=2']))).toEqual([false, 'copies']);
  const graphics = { 'docs/text.pdf': readFileSync(`${ROOT}/docs-pdf/graphics.pdf`) };
  here.write(graphics);
  expect(summary(await here.run(CHECKED))).toContain('colour');
  here.write({ 'ppds/fixed.ppd': here.read('ppds/fixed.ppd').replace('ColorDevice: True', 'ColorDevice: False') });
  expect(summary(await here.run(CHECKED))).not.toContain('colour');
});

slowTest.each([
  [
    'check',
    'check/checks.js',
    "PAGE_CHECKS.push({ names: [], run: () => [{ check: 'blank', message: '', expected: '', seen: '' }] });",
  ],
  [
    'decoder',
    'decode/languages/ghostscript/pdf.js',
    'const { decode } = PDF; PDF.decode = (input, job, context) => { const page = job.page.bind(job); if (input.path.endsWith("output") || input.path.endsWith(".prn")) job.page = (each) => (each.picture.rgb.fill(255), page(each)); return decode(input, job, context); };',
  ],
])('a changed %s is not answered from the cache', async (_, file, code) => {
  const here = project(FIXED);
  cpSync(`${ROOT}/dist`, here.path('copy/dist'), { recursive: true });
  for (const name of ['node_modules', 'package.json', 'docs-pdf', 'control'])
    symlinkSync(`${ROOT}/${name}`, here.path(`copy/${name}`));
  const run = () =>
    execa(process.execPath, ['copy/dist/harness/cli/main.js', 'run', ...CHECKED], { cwd: here.path(), reject: false });
  await run();
  expect((await run()).stdout).toContain('(1 from the cache)');
  appendFileSync(here.path(`copy/dist/harness/${file}`), code);
  expect((await run()).stdout).toContain('check-failed');
});

slowTest("a suite's decoder that changes is run again on the cached output", async () => {
  const here = project();
  cpSync(`${ROOT}/examples/own-decoder`, here.path(), { recursive: true });
  const run = async () => (await here.run(['--docs', `${ROOT}/docs-pdf/text.pdf`, '--overlay', 'stage'])).cases.dots;
  await run();
  expect(await run()).toMatchObject({ status: 'passed', cached: true });
  here.write({ dotsdecode: '#!/bin/sh\nexit 1\n' });
  expect((await run()).findings).toMatchObject([{ check: 'decode' }]);
});

slowTest('a finding that needed a second print is not reused once the driver has changed', async () => {
  const option =
    '*OpenUI *Toner: PickOne\n*DefaultToner: Full\n*Toner Full: "full"\n*Toner Save: "save"\n*CloseUI: *Toner';
  const files = (without) => ({
    ...FIXED,
    ...driver('fixed', `cat /usr/share/page.pdf; [[ $5 == *Toner=Save* ]] || ${without}`, option),
  });
  const here = project(files('echo'));
  const words = [...CHECKED, '-o', 'Toner=Save'];
  expect(summary(await here.run(words))).toEqual([false]);
  here.write(files('true'));
  expect(summary(await here.run(words))).toEqual([false, 'option-ignored']);
});

slowTest('damaged outputs, pictures and findings are misses', async () => {
  const here = project(FIXED);
  await here.run(CHECKED);
  expect(contentFiles().length).toBeGreaterThan(2);
  for (const file of contentFiles()) writeFileSync(file, readFileSync(file).reverse());
  expect(summary(await here.run(CHECKED))).toEqual([false]);
  expect(summary(await here.run(CHECKED))).toEqual([true]);
});

test('past the size limit, content is removed before any entry, however old', () => {
  vi.stubEnv('PPDPROOF_CACHE_MB', '1');
  onTestFinished(() => vi.unstubAllEnvs());
  const half = Buffer.alloc(600_000);
  const here = project({ 'results/aa/old': half, 'content/aa/new': half });
  utimesSync(here.path('results/aa/old'), 0, 0);
  new SizeLimit([here.path('content'), here.path('results')]).added(half.length);
  expect(['results', 'content'].map((name) => readdirSync(here.path(`${name}/aa`)))).toEqual([['old'], []]);
});

/** Builds of one driver that differ in a comment, and in a setting. */
function builds() {
  const send = (comment, line = '') =>
    driver(
      'a',
      String.raw`printf '\033%%-12345X@PJL COMMENT ${comment}\n${line}@PJL ENTER LANGUAGE=PDF\n'; cat "$TMPDIR/input"`,
    );
  const as = (folder, files) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path.replace(/^overlay/, folder), text]));
  const here = project({
    ...DOCUMENT,
    ...as('old', send('old')),
    ...as('new', send('new')),
    ...as('bad', send('new', '@PJL SET A=1\\n')),
  });
  const compare = async (overlay) =>
    (await here.withResults(['compare', ...OVERLAID.slice(0, -1), overlay, '--before-overlay', 'old'])).cases.a;
  return { here, compare };
}

slowTest('compare explains a harmless change from the cache, and prints a harmful one', async () => {
  const { here, compare } = builds();
  const first = await compare('new');
  expect(await compare('new')).toMatchObject({ cached: true, change: { ...first.change, verdict: 'metadata' } });
  await here.run([...OVERLAID.slice(0, -1), 'bad']);
  expect(await compare('bad')).toMatchObject({ cached: false, change: { verdict: 'settings' } });
});

slowTest('a harmless verdict is used again without the outputs, until anything in a stack changes', async () => {
  const { here, compare } = builds();
  const { change } = await compare('new');
  for (const file of contentFiles()) if (!readFileSync(file).includes('"cause"')) rmSync(file);
  const again = await compare('new');
  expect([again.cached, again.change]).toEqual([true, change]);
  // No print reads this file, but a replay might.
  here.write({ 'new/usr/share/other': '' });
  expect(await compare('new')).toMatchObject({ cached: false, change });
});

slowTest.each([
  ['before', ['--before-overlay', 'overlay', '--overlay', 'steady']],
  ['after', ['--before-overlay', 'steady', '--overlay', 'overlay']],
])('run does not pass from an entry that compare printed with other bytes on the side %s', async (_, overlays) => {
  const steady = Object.entries(driver('a', ENOUGH)).map(([path, file]) => [path.replace(/^overlay/, 'steady'), file]);
  const here = project({ ...DOCUMENT, ...Object.fromEntries(steady), ...driver('a', 'head -c 64 /dev/urandom') });
  const { digest } = (await here.run(OVERLAID)).cases.a;
  expect((await here.run(OVERLAID)).cases.a).toMatchObject({ cached: true, digest });
  expect((await here.withResults(['compare', ...OVERLAID.slice(0, -2), ...overlays])).cases.a.status).toBe('failed');
  expect((await here.run(OVERLAID)).cases.a.digest).not.toBe(digest);
});
