import { expect, test } from 'vitest';
import { slowerFilters } from '../../harness/report/filter-times.js';

const compared = (filterSecondsBefore, filterSeconds, verified = true) => ({
  digest: 'd',
  verified,
  filterSecondsBefore,
  filterSeconds,
});

test('a filter is slower by its total, and not through noise, a new pipeline or a case that failed before', () => {
  const cases = [
    compared({ slower: 1, noisy: 10, tiny: 0.1 }, { slower: 1.9, noisy: 12, tiny: 0.5, added: 9 }),
    compared({ slower: 1 }, { slower: 1.9 }),
    compared({ mended: 0.1 }, { mended: 5 }, false),
    compared(undefined, { slower: 50 }),
  ];
  expect(slowerFilters(cases)).toEqual(['slower: 2.0 s → 3.8 s in 2 cases']);
});
