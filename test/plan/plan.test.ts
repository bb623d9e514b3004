import { expect, test } from 'vitest';
import { caseTitle } from '../../harness/model/case.js';
import { rememberFailed } from '../../harness/plan/last-failed.js';
import { listPlan } from '../../harness/plan/plan.js';
import { control, planned, settingsOf, smallSuite } from '../support/planning.js';

const titles = async (suite, flags) => (await planned(suite, flags)).cases.map(caseTitle);

test('each PPD is planned on each document, and one in do_not_test.txt is listed as skipped', async () => {
  const plan = await planned(smallSuite({ 'do_not_test.txt': 'b.*\n' }));
  expect(listPlan(plan).map(({ ppd, doc, skipped }) => `${ppd} ${doc} ${skipped}`)).toEqual([
    'a.ppd one.pdf false',
    'a.ppd two.pdf false',
    'b.ppd one.pdf true',
    'b.ppd two.pdf true',
    'c.ppd one.pdf false',
    'c.ppd two.pdf false',
  ]);
});

test('-o overrides an option case, and cases that become equal are planned once', async () => {
  const suite = smallSuite({ 'control/all.toml': control('option_cases = ["copies=2", "PageSize=A5"]') });
  expect(await titles(suite, { grep: '^a.*one', options: ['copies=3'] })).toEqual([
    'a.ppd › one.pdf › copies=3',
    'a.ppd › one.pdf › PageSize=A5 copies=3',
  ]);
});

test('--grep matches the title or the PPD alone, in any case, and leaves the whole plan known', async () => {
  const suite = smallSuite();
  expect(await titles(suite, { grep: '^B\\.ppd$' })).toEqual(['b.ppd › one.pdf', 'b.ppd › two.pdf']);
  expect(await titles(suite, { grep: 'c.ppd › two' })).toEqual(['c.ppd › two.pdf']);
  expect((await planned(suite, { grep: 'two' })).planned).toHaveLength(6);
  expect(await titles(suite, { grep: 'three', passWithNoCases: true })).toEqual([]);
});

test.for([
  [{ grep: 'three' }, 'matches none of the 6 cases'],
  [{ grep: '(', passWithNoCases: true }, 'Put a backslash'],
  [{ lastFailed: true }, 'no earlier run'],
  ...['0/2', '3/2', '1', '1/1001', '1/2x'].map((shard) => [{ shard }, 'names no shard']),
])('%j is an error', async ([flags, message]) => {
  await expect(planned(smallSuite(), flags)).rejects.toThrow(message);
});

test('the shards hold each case that --grep leaves once, and know its position', async () => {
  const suite = smallSuite();
  const all = await titles(suite, { grep: '^[ab]' });
  const shards = await Promise.all([1, 2, 3].map((index) => planned(suite, { grep: '^[ab]', shard: `${index}/3` })));
  expect(shards.flatMap(({ cases }) => cases.map(caseTitle)).sort()).toEqual(all);
  for (const { cases, part } of shards) expect(part.positions.map((at) => all[at])).toEqual(cases.map(caseTitle));
});

test('--last-failed keeps a failure until its case passes, also if it is skipped in between', async () => {
  const suite = smallSuite();
  const { filter } = await settingsOf(suite);
  const result = (ppd, status) => ({ ppd, doc: 'one.pdf', options: {}, status });
  await rememberFailed([result('a.ppd', 'failed'), result('b.ppd', 'failed')], filter, expect.fail);
  await rememberFailed([result('a.ppd', 'passed'), result('b.ppd', 'skipped')], filter, expect.fail);
  expect(await titles(suite, { lastFailed: true })).toEqual(['b.ppd › one.pdf']);
});
