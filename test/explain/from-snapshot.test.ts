import { expect, test } from 'vitest';
import { changeSince, diffSnapshots, hasSameRaster } from '../../harness/explain/from-snapshot.js';

const snapshot = ({ stages = 'a b c', ink = 5, hash = 'same', ...more } = {}) => ({
  ...{ digest: 'd', size: 9, ppd: 'p', document: 'd', languages: ['PCL'], body: 'new', derived: [], metadata: [] },
  format: 2,
  settings: [],
  stages: stages
    .split(' ')
    .map((digest, at) => ({ name: `filter${at + 1}`, digest: digest === '?' ? undefined : digest })),
  pages: [{ header: {}, ink, hash }],
  ...more,
});
const BEFORE = snapshot({ body: 'old' });
const change = (after, isOtherStack = false) =>
  changeSince(BEFORE, snapshot(after), diffSnapshots(BEFORE, snapshot(after), isOtherStack), isOtherStack);

test.for([
  ['a b x', 'filter3'],
  ['a x x', 'filter2'],
  ['x x x', 'filter1'],
  ['x b x', 'filter3'],
  ['a ? x', undefined],
])('with the stage digests %s the stage is %s', ([stages, stage]) => {
  expect(change({ stages }).stage).toBe(stage);
});

test('without the old pixels no change is called rendering', () => {
  expect(change({}).verdict).toBe('unknown');
  expect(change({ hash: 'other' }).verdict).toBe('content');
  expect(change({ hash: 'other' }, true).verdict).toBe('unknown');
  expect(change({ hash: 'other', ink: 2 }, true).verdict).toBe('content');
});

test('on another stack a new setting is the cause, whichever stage differs first', () => {
  const after = { stages: 'x x x', hash: 'other', settings: [{ name: 'duplex', value: '0', after: 0 }] };
  expect(change(after, true)).toMatchObject({ verdict: 'settings', stage: 'filter1', cause: '`duplex` is new: 0' });
  expect(change({ stages: 'a b x', hash: 'other' }, true).cause).toMatch(/^pages differ/);
  expect(change(after).cause).toBe('filter1: a page differs, and `duplex` is new: 0');
});

test('a filter is not blamed alone when the PPD or the document changed too', () => {
  expect(change({ stages: 'a b x', hash: 'other', ppd: 'new' }).cause).toBe('the PPD or filter3: a page differs');
  expect(change({ stages: 'x x x', hash: 'other', document: 'new' }).cause).toBe('the document: a page differs');
});

test('a snapshot from before its language had a decoder still shows a changed PJL line', () => {
  const entries = (density, ...more) =>
    [['@PJL SET DENSITY', density], ['@PJL ENTER LANGUAGE', 'QPDL'], ...more].map(([name, value]) => ({
      name,
      value,
      after: 0,
    }));
  const old = snapshot({ undecoded: { why: 'no decoder', hash: 'h' }, pages: [], settings: entries('3') });
  const diff = (density) => diffSnapshots(old, snapshot({ settings: entries(density, ['band width', '4960']) }), false);
  expect(diff('4')).toMatchObject({ verdict: 'settings', summary: '`@PJL SET DENSITY` 3 → 4' });
  expect(diff('3')).toMatchObject({ verdict: 'unknown', settings: [] });
});

test('a snapshot of format 1 does not report a page that is only hashed another way, and says so', () => {
  const old = { ...BEFORE, format: undefined };
  const duplex = [{ name: 'duplex', value: '1', after: 0 }];
  const note = expect.stringContaining('page 1 cannot be compared');
  const since = (after, before = old) => diffSnapshots(before, snapshot(after), false);
  expect(since({ hash: 'other', ink: 5.01 })).toMatchObject({ verdict: 'unknown', words: [note] });
  expect(since({ hash: 'other', settings: duplex })).toMatchObject({
    verdict: 'settings',
    words: ['`duplex` is new: 1', note],
  });
  expect(since({ hash: 'other', ink: 5.02 }).verdict).toBe('content');
  const justified = { languages: ['ESC/POS'], settings: [{ name: 'use of justification', value: '', after: 1 }] };
  expect(since({ hash: 'other', ink: 2, ...justified }, { ...old, languages: ['ESC/POS'] }).words).toEqual([note]);
  expect(since({ hash: 'other', languages: ['PDF'] }, { ...old, languages: ['PDF'] }).verdict).toBe('content');
});

test('invalid data is broken, unless the snapshot is too old to show that it was valid', () => {
  const after = snapshot({ pages: [], undecoded: { why: 'cut', hash: 'h', invalid: { offset: 1, rule: 'cut' } } });
  expect(diffSnapshots(BEFORE, after, false).verdict).toBe('broken');
  expect(diffSnapshots({ ...BEFORE, format: undefined }, after, false).verdict).toBe('unknown');
});

test.for([
  ['x b x', true, true],
  ['a x x', true, false],
  ['a ? x', true, false],
  ['a b x', false, false],
])('with the stage digests %s, and a last filter that reads raster (%s), the raster is the same: %s', (row) => {
  const [stages, readsRaster, isSame] = row;
  const after = snapshot({ stages });
  after.stages[2].readsRaster = readsRaster;
  expect(hasSameRaster(BEFORE, after)).toBe(isSame);
});
