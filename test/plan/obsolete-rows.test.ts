import { expect, test } from 'vitest';
import { rowTitle } from '../../harness/model/case.js';
import { findObsoleteRows, findOrphanedRows } from '../../harness/plan/obsolete-rows.js';
import { ppd } from '../support/printers.js';
import { control, planned, smallSuite } from '../support/planning.js';

const rows = (...names) => names.map((name) => `${name}\t0123456789abcdef\t20\n`).join('');
const found = async (find, files, flags) =>
  Object.fromEntries((await planned(smallSuite(files), flags, find)).map((row) => [rowTitle(row), row.why]));

test('a row without a case is orphaned; one that a list excludes is only obsolete', async () => {
  const files = {
    'digests/one.pdf.digests': rows('a.ppd', 'b.ppd', 'c.ppd', 'gone.ppd'),
    'digests/gone.pdf.digests': rows('a.ppd'),
    'digests/denylist.txt': 'b.ppd\n',
    'do_not_test.txt': 'c.ppd\n',
  };
  const orphaned = { 'gone.ppd › one.pdf': 'no set holds this PPD', 'a.ppd › gone.pdf': 'there is no such document' };
  expect(await found(findOrphanedRows, files)).toEqual(orphaned);
  expect(await found(findObsoleteRows, files)).toEqual({
    ...orphaned,
    'b.ppd › one.pdf': 'the PPD is on the denylist',
    'c.ppd › one.pdf': 'the PPD is in do_not_test.txt',
  });
});

test.for([{ grep: '^a' }, { shard: '1/6' }])('the rows of cases that %j leaves out are kept', async (flags) => {
  const files = { 'digests/one.pdf.digests': rows('a.ppd', 'b.ppd', 'c.ppd') };
  expect(await found(findObsoleteRows, files, flags)).toEqual({});
});

test("another control's rows are kept only if it shares the digests folder", async () => {
  const files = (...lines) => ({
    'more/d.ppd': ppd(),
    'control/more.toml': ['path_ppds = "more"', 'path_docs = "docs"', ...lines].join('\n'),
    'digests/one.pdf.digests': rows('d.ppd'),
  });
  expect(await found(findObsoleteRows, files())).toEqual({});
  expect(await found(findObsoleteRows, files('path_digests = "other"'))).toEqual({
    'd.ppd › one.pdf': 'no set holds this PPD',
  });
});

test('a row with options is obsolete only where a control has option cases, since -o may have made it', async () => {
  const row = (options) => rows('a.ppd').replace('\n', `\t${options}\n`);
  const files = { 'digests/options/one.pdf.digests': row('copies=2') + row('copies=3') };
  expect(await found(findObsoleteRows, files)).toEqual({});
  expect(
    await found(findObsoleteRows, { ...files, 'control/all.toml': control('option_cases = ["copies=2"]') }),
  ).toEqual({ 'a.ppd › one.pdf › copies=3': 'no case has these options' });
});
