import { resolve } from 'node:path';
import { VERDICTS } from '../../harness/model/change.js';
import { Sandbox } from '../../harness/stack/sandbox.js';
import type { Scratch } from '../../harness/system/scratch.js';
import { coldCache, printRow, timeRun, type TimedRun } from './timed-run.js';

const STACKS = ['debian:bookworm', 'debian:trixie'];
const WORDS = [...STACKS, 'core_test', '--shard', '1/4'];

/** A quarter of core from Debian 12 to 13: cold, a second time, and cold with the version in `against`. */
export async function measureCompare(scratch: Scratch, { against }: { against?: string }): Promise<void> {
  for (const stack of STACKS) await Sandbox.open(scratch, { stack });
  const cache = await coldCache(scratch);
  const cold = await timeRun(WORDS, cache, 'compare');
  const print = (label: string, { seconds, cases }: TimedRun) => {
    const counts = VERDICTS.map((verdict) => [
      cases.filter(({ change }) => change?.verdict === verdict).length,
      verdict,
    ]);
    const verdicts = counts.flatMap(([count, verdict]) => (count ? `${count} ${verdict}` : [])).join(', ');
    printRow(label, seconds, `${(seconds / cold.seconds).toFixed(2)} times the first; ${verdicts}`);
  };
  console.log(`Compare: ${cold.cases.length} cases of core, from Debian 12 to 13`);
  print('cold', cold);
  print('a second time', await timeRun(WORDS, cache, 'compare'));
  if (against)
    print('cold, the other version', await timeRun(WORDS, await coldCache(scratch), 'compare', resolve(against)));
}
