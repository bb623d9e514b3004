import { release } from 'node:os';
import xxhash from 'xxhash-wasm';
import { expect, test } from 'vitest';
import { DOCUMENT, driver, OVERLAID } from '../support/printers.js';
import { project } from '../support/project.js';

const VERIFIED = [...OVERLAID, '--digests', 'digests'];
const header = (kernel) => `@PJL JOB OSINFO="Linux/${kernel}"\n`;
const LAVA = { ...DOCUMENT, ...driver('a', `printf '${header('%s')}' "$(uname -r)"`) };
/** Scheme 1 had no mask for the kernel. */
const inScheme1 = async (text) => (await xxhash()).h64ToString(text);

test("foo2lava's bundled digests hold on another kernel", async () => {
  const words = ['core_test', '--grep', 'magicolor_1600W.*text', '--strict', '--no-cache'];
  expect((await project().run(words, { under: ['setarch', '--uname-2.6'] })).output).toContain('1 passed, 0 failed');
});

test('digests of scheme 1 still verify and still catch a change, and -u moves them to the present scheme', async () => {
  const row = `a.ppd\t${await inScheme1(header(release()))}\n`;
  const here = project({
    ...LAVA,
    'digests/text.pdf.digests': row,
    'digests/stack.json': JSON.stringify({ version: 1, scheme: 1, stack: 'debian:bookworm', packages: {} }),
  });
  expect((await here.run(VERIFIED)).cases.a).toMatchObject({ status: 'passed', verified: true });
  here.write(driver('a', `printf '${header('%s')}more' "$(uname -r)"`));
  expect((await here.run(VERIFIED)).cases.a.reason).toBe('digest-mismatch');
  here.write(LAVA);
  await here.run([...VERIFIED, '-u']);
  expect(here.read('digests/text.pdf.digests')).toContain(await inScheme1(header('*')));
  expect(JSON.parse(here.read('digests/stack.json')).scheme).toBe(3);
});

test('a dump of scheme 1 is still a side of a comparison', async () => {
  const here = project(LAVA);
  const { digest } = (await here.run([...OVERLAID, '--outputs', 'dump'])).cases.a;
  const manifest = here.read('dump/dump.json').replace('"scheme": 3', '"scheme": 1');
  here.write({ 'dump/dump.json': manifest.replace(digest, await inScheme1(header(release()))) });
  const { cases } = await here.withResults(['compare', 'dump', 'debian:bookworm', '--overlay', 'overlay']);
  expect(cases.a.change.verdict).toBe('identical');
});
