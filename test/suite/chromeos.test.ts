import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH } from '../support/printers.js';
import { project } from '../support/project.js';

const MD5 = createHash('md5').update('enough bytes to be a print job\n').digest('hex');
const WRONG = '0'.repeat(32);
const DIGESTS = 'old/digests/text.pdf.digests';

function chromeosSuite() {
  const made = project({
    ...driver('good', `[[ $5 == *print-color-mode=rgb* ]] && ${ENOUGH}`),
    ...driver('moved', ENOUGH),
    ...driver('denied', ENOUGH),
    'old/docs/text.pdf': DOCUMENT['docs/text.pdf'],
    'old/digests_blacklist.txt': 'denied.ppd\n',
    [DIGESTS]: `denied.ppd\t${WRONG}\ngood.ppd\t${MD5}\nmoved.ppd\t${WRONG}\t31\n`,
  });
  execFileSync('tar', ['cJf', 'old/ppds_100.tar.xz', '--transform=s/^ppds/ppds_100/', 'ppds'], { cwd: made.path() });
  return made;
}

test('a ChromeOS suite is verified and updated as it is, with MD5', async () => {
  const { run, read } = chromeosSuite();
  const words = ['100_test', '--suite', 'old', '--overlay', 'overlay'];
  expect((await run(words)).cases).toMatchObject({
    good: { status: 'passed', verified: true },
    denied: { status: 'passed', verified: false },
    moved: { reason: 'digest-mismatch' },
  });
  expect((await run([...words, '-u', '--repeat', '1'])).exitCode).toBe(0);
  expect(read(DIGESTS)).toContain(`moved.ppd\t${MD5}\t31\n`);
});

test('migrate makes a writable suite with XXH64 digests, and leaves the old one alone', async () => {
  const { start, run, read, path, write } = chromeosSuite();
  write({ 'old/ppds_other/other.ppd': read('ppds/moved.ppd'), 'old/large_clusters.txt': 'good.ppd\n' });
  chmodSync(path('old/docs/text.pdf'), 0o444);
  const before = read(DIGESTS);
  const { exitCode, all } = await start(['migrate', 'old', 'new', '--overlay', 'overlay', '--grep', 'good']);
  expect(exitCode, all).toBe(0);
  expect(all).toContain("today's stack");
  expect(read('new/digests/text.pdf.digests')).toMatch(/^good.ppd\t[0-9a-f]{16}\t31\n$/);
  expect(read('new/digests/denylist.txt')).toBe('denied.ppd\n');
  expect(read('new/clusters/large_clusters.txt')).toBe('good.ppd\n');
  expect([read(DIGESTS), read('new/digests-chromeos/text.pdf.digests')]).toEqual([before, before]);
  expect(statSync(path('new/docs-pdf/text.pdf')).mode & 0o200).toBeTruthy();
  const { cases } = await run(['100_test', '--suite', 'new', '--overlay', 'overlay', '--grep', 'good']);
  expect(cases.good).toMatchObject({ status: 'passed', verified: true });
});

test.each([
  [['migrate', 'old', 'ppds'], 'is there already'],
  [['migrate', 'old', 'old/new'], 'is inside'],
  [['init', 'old'], 'is a ChromeOS suite'],
])('%j is refused', async (words, message) => {
  const { start, path } = chromeosSuite();
  const before = readdirSync(path('old'));
  expect(await start(words)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(readdirSync(path('old'))).toEqual(before);
  expect(existsSync(path('ppds/control'))).toBe(false);
});

test('digest prints either scheme first on the line, and names a file it cannot read', async () => {
  const { start } = project({ out: 'enough bytes to be a print job\n' });
  expect((await start(['digest', 'out', '--scheme', 'chromeos'])).stdout).toBe(`${MD5}\t31\tout`);
  const { stdout, stderr, exitCode } = await start(['digest', 'out', 'absent']);
  expect(stdout).toMatch(/^[0-9a-f]{16}\t31\tout$/);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('Cannot digest absent')]);
});
