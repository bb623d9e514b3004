import { join } from 'node:path';
import { compare, loadPpd, run, type RunOptions } from 'ppdproof';
import { expect, test } from 'vitest';

const here = (path: string) => join(import.meta.dirname, path);
const build: RunOptions = { ppds: [here('ppd')], overlays: [here('stage')], grep: 'text.pdf' };
/** The first run builds the stack. */
const slow = { timeout: 600_000 };

test('the PPD has no flaw', () => {
  expect(loadPpd(here('ppd/example.ppd')).problems).toEqual([]);
});

// Record with: UPDATE=1 npx vitest run
test('the printer gets the recorded bytes', slow, async () => {
  const { cases } = await run({
    ...build,
    digests: here('digests'),
    update: Boolean(process.env.UPDATE),
    strict: true,
  });
  expect(cases.filter(({ status }) => status !== 'passed')).toEqual([]);
});

test('saving toner reaches the printer', slow, async () => {
  const digestWith = async (option: string) => (await run({ ...build, options: [option] })).cases[0]?.digest;
  expect(await digestWith('EconoMode=On')).not.toBe(await digestWith('EconoMode=Off'));
});

test('the build prints what the stock stack cannot', slow, async () => {
  const { cases } = await compare({ ...build, before: 'debian:bookworm', after: 'debian:bookworm' });
  expect(cases.map(({ change }) => change?.verdict)).toEqual(['fixed']);
});
