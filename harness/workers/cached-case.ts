import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Reason } from '../model/case.js';
import type { CaseOrder } from './case-runner.js';
import { KEPT, type Capture, type ExecuteOptions } from '../execute/capture-case.js';
import { judge } from '../judge/judge.js';
import type { CaseResult } from '../model/results.js';
import { flakyCause, settle } from '../judge/retries.js';
import type { Recording, ResultCache } from '../cache/result-cache.js';

/** The known failures that follow from the files alone, and not from chance or the machine's load. */
const REPEATABLE: readonly (Reason | undefined)[] = [
  'invalid-ppd',
  'rejected',
  'missing-filter',
  'filter-failed',
  'empty-output',
];

/**
 * Like `settle`, but the first capture may come from the cache, or go into it. Only captures are kept, and each run
 * judges them anew: so digests and known failures can change freely. A case that fails is always printed.
 */
export async function settleCached(
  cache: ResultCache,
  { task, expected, rules, check }: CaseOrder,
  { artifacts, keep }: ExecuteOptions,
  capture: (earlier: number, recording?: Recording) => Promise<Capture>,
): Promise<CaseResult> {
  const mustPrint = check || task.debug || artifacts !== undefined || rules.repeat !== undefined;
  const found = await cache.recall(task);
  const serves = (old: Capture) =>
    !flakyCause(old, expected) &&
    asExpected(judge(task, [old], expected, rules)) &&
    // A report draws the output of a known failure, which the cache does not hold.
    !(keep && !old.failure && expected.knownFailures.length > 0);
  const recalled = found && !mustPrint && serves(found.capture) ? found : undefined;
  let first: { capture: Capture; recording?: Recording } | undefined;
  let printed = 0;

  async function captureOrRecall(earlier: number): Promise<Capture> {
    if (earlier === 0 && recalled) return recalled.capture;
    printed++;
    if (earlier > 0 || mustPrint) return capture(earlier);
    const recording = await cache.record(task);
    first = { capture: await capture(earlier, recording), recording };
    return first.capture;
  }

  const result = await settle(task, captureOrRecall, expected, rules);
  if (recalled && printed === 0) {
    if (keep) await writeFile(join(keep, KEPT.log), recalled.log);
    return { ...result, cached: true, seconds: 0 };
  }
  // A case that has just failed, or printed other bytes, must not pass from the cache in the next run.
  if (!asExpected(result) || result.digest !== found?.capture.digest) found?.forget();
  if (first && asExpected(result)) await first.recording?.keep(first.capture);
  return result;
}

function asExpected({ status, reason }: CaseResult): boolean {
  return status === 'passed' || (status === 'known-failure' && REPEATABLE.includes(reason));
}
