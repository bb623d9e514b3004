import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSnapshot, parseSnapshot } from '../../harness/suite/snapshot-text.js';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(':', ' ', '\\', 'x', '3', 'a', '\n') }),
);
const entries = fc.array(fc.record({ name: text, value: text, after: fc.nat(3) }), { maxLength: 4 });
const recorded = fc.record({
  doc: text,
  options: text,
  snapshot: fc.record({
    format: fc.constantFrom(2, undefined),
    digest: fc.constant('0123456789abcdef'),
    size: fc.nat(),
    model: fc.constantFrom('A: model', undefined),
    ppd: text,
    document: text,
    stages: fc.array(fc.record({ name: text, digest: fc.constantFrom('ab', undefined) }), { maxLength: 3 }),
    languages: fc.array(text, { maxLength: 2 }),
    body: text,
    undecoded: fc.option(
      fc.record({ why: text, hash: text, invalid: fc.constantFrom({ offset: 7, rule: 'a: rule' }, undefined) }),
      { nil: undefined },
    ),
    settings: entries,
    derived: entries,
    metadata: entries,
    pages: fc.array(fc.record({ header: fc.record({ paper: text }), ink: fc.nat(100), hash: text }), { maxLength: 2 }),
  }),
});

test('any text survives in a snapshot, and a snapshot that lost a line is refused', () => {
  fc.assert(
    fc.property(recorded, fc.nat(), (original, position) => {
      const written = formatSnapshot(original);
      expect(written).not.toMatch(/[\0-\t\v-\x1f\x7f-\xa0]| $/m);
      expect(parseSnapshot(written)).toEqual(original);
      const lines = written.trimEnd().split('\n');
      expect(parseSnapshot(lines.toSpliced(position % lines.length, 1).join('\n'))).toBeUndefined();
    }),
    { seed: 14, numRuns: 300 },
  );
});
