import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalogOf, fetchPpds } from '../../harness/corpus/catalog.js';
import { installedSources } from '../../harness/corpus/installed.js';
import { Sandbox } from '../../harness/stack/sandbox.js';
import { readClusterSet } from '../../harness/suite/name-lists.js';
import { withScratch } from '../../harness/system/scratch.js';
import { ROOT } from '../support/project.js';
import { bothReadings } from './libcups.js';

test('options, choices, defaults, conflicts and code agree with libcups on every core PPD', { timeout: 300_000 }, () =>
  withScratch(async (scratch) => {
    const names = await readClusterSet(join(ROOT, 'clusters'), 'core');
    const files = await fetchPpds(await catalogOf(await installedSources(await Sandbox.open(scratch)), names));
    expect([...files.keys()].sort()).toEqual(names.toSorted());
    let conflicts = 0;
    for await (const { file, ours, theirs } of bothReadings(files.values(), join(import.meta.dirname, 'libcups.py'))) {
      expect(ours, file).toEqual(theirs);
      conflicts += ours.states.filter(({ conflicted }) => conflicted.length > 0).length;
    }
    expect(conflicts).toBeGreaterThan(0);
  }),
);
