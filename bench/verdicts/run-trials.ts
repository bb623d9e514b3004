import { join } from 'node:path';
import type { Scratch } from '../../harness/system/scratch.js';
import { coldCache, timeRun } from '../speed/timed-run.js';
import { scoreTrial, type Results } from './score.js';
import { casePattern, CONTROL, documentName, optionsOf, writeSuite, type Side } from './suite.js';
import type { Trial } from './trial.js';

/** Runs the trials through the command line. With `keep`, their suite, reports and outputs stay in that folder. */
export async function runTrials(trials: Trial[], scratch: Scratch, keep?: string): Promise<Map<Trial, Results>> {
  const folder = keep ?? (await scratch.folder('suite'));
  await writeSuite(folder, trials);
  const cache = await coldCache(scratch);

  async function run(command: 'run' | 'compare', chosen: Trial[], flags: string[]) {
    const words = [CONTROL, '--suite', folder, '--no-cache', '--grep', casePattern(chosen), ...flags];
    const cases = chosen.length > 0 ? (await timeRun(words, cache, command)).cases : [];
    return (trial?: Trial) => trial && cases.find(({ doc }) => doc === documentName(trial));
  }
  const overlay = (side: Side) => ['--overlay', join(folder, side)];
  const report = (name: string) => (keep ? ['--html', join(folder, `${name}-report`)] : []);

  const compared = trials.filter((trial) => trial.compare);
  const checked = trials.filter((trial) => trial.check);
  const sides = ['--before-overlay', join(folder, 'before'), ...overlay('after')];
  const compare = await run('compare', compared, [...sides, ...report('compare')]);
  const check = await run('run', checked, ['--check', ...overlay('after'), ...report('check')]);

  // A finding counts only if the job does not get it without the fault. Many trials share that job.
  const found = checked.filter(
    (trial) => trial.change && scoreTrial(trial, { check: check(trial) }).some(({ outcome }) => outcome === 'caught'),
  );
  const firstLike = (trial: Trial) => found.find((other) => isSameBefore(trial, other));
  const distinct = found.filter((trial) => firstLike(trial) === trial);
  const checkBefore = await run('run', distinct, ['--check', ...overlay('before')]);

  if (keep) {
    await run('run', compared, [...overlay('before'), '--outputs', join(folder, 'before-dump')]);
    await run('run', trials, [...overlay('after'), '--outputs', join(folder, 'after-dump')]);
  }
  return new Map(
    trials.map((trial) => [
      trial,
      {
        compare: compare(trial),
        check: check(trial),
        checkBefore: found.includes(trial) ? checkBefore(firstLike(trial)) : undefined,
      },
    ]),
  );
}

function isSameBefore(a: Trial, b: Trial): boolean {
  const job = (trial: Trial) => JSON.stringify([trial.printer.name, optionsOf(trial), trial.setup]);
  return a.document === b.document && job(a) === job(b);
}
