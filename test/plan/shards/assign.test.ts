import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assignShards } from '../../../harness/plan/shards/assign.js';
import { parseShard } from '../../../harness/plan/shards/shard.js';

const casesOf = (ppds, docs = ['text.pdf', 'form.pdf']) =>
  ppds.flatMap((ppd) => docs.map((doc) => ({ ppd, doc, options: {} })));
const family = (name, size) => Array.from({ length: size }, (_, at) => `${name}-${at}.ppd`);
const sizesOf = (shards, count) => Array.from({ length: count }, (_, at) => shards.filter((s) => s === at + 1).length);

test('every case is in one shard, whatever their order, and sizes differ by at most one', () => {
  const names = fc.uniqueArray(fc.stringMatching(/^[a-c]-\d{1,3}$/), { maxLength: 80, size: 'max' });
  const property = fc.property(names, fc.integer({ min: 1, max: 20 }), (ppds, count) => {
    const cases = casesOf(ppds);
    const shards = assignShards(cases, count);
    const sizes = sizesOf(shards, count);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(cases.length);
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    expect(assignShards(cases.toReversed(), count).reverse()).toEqual(shards);
  });
  fc.assert(property, { seed: 1 });
});

test("a driver's cases are spread evenly", () => {
  const shards = assignShards(casesOf([...family('heavy', 8), ...family('light', 301)]), 4);
  expect(sizesOf(shards.slice(0, 16), 4)).toEqual([4, 4, 4, 4]);
});

test('a new PPD moves few other cases', () => {
  const ppds = [...family('a', 403), ...family('b', 90), ...family('c', 7)];
  const before = assignShards(casesOf(ppds), 4);
  for (const added of ['a', 'b', 'c', 'd'].flatMap((name) => family(`${name}-new`, 10))) {
    const after = assignShards(casesOf([...ppds, added]), 4);
    expect(before.filter((shard, at) => shard !== after[at]).length).toBeLessThan(20);
  }
});

test.each(['0/4', '5/4', 'a/b', '1/0', '1', '', '-1/4', '1.5/4', '1/4/2', '1/1001'])('"%s" is no shard', (text) => {
  expect(() => parseShard(text)).toThrow('Write i/n');
});
