import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ResultCache, type PendingEntry } from '../cache/result-cache.js';
import { captureCase, type CaptureOptions } from '../execute/capture-case.js';
import type { ContentCheck } from '../execute/content-check.js';
import { printCase, type PrintedCase } from '../execute/print-case.js';
import { judge } from '../judge/judge.js';
import { flakyCause, runWithRetries } from '../judge/retries.js';
import { caseTitle, type Reason } from '../model/case.js';
import type { Expectation, Rules } from '../model/expectation.js';
import type { CaseOutcome, CaseResult } from '../model/results.js';
import { CASE_FILES, type Capture, type Task } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { messageOf } from '../system/setup-error.js';

/** A case with all that its result depends on. It is plain data, so that another machine can run it. */
export interface CaseRequest {
  task: Task;
  expected: Expectation;
  rules: Rules;
  /** Judge the output's content too. */
  check: boolean;
  /** It may be read from the cache, and stored there. */
  cache: boolean;
  /** What `-u` needs of a case that passes. A mismatch always gets a snapshot. */
  needs: { snapshot: boolean; output: boolean };
}

/** Prints and judges one case, here or on a worker. */
export type CaseRunner = (request: CaseRequest, options: CaptureOptions) => Promise<CaseOutcome>;

/** The known failures that depend on the files alone, and not on chance or the machine's load. */
const REPEATABLE: readonly (Reason | undefined)[] = [
  'invalid-ppd',
  'rejected',
  'missing-filter',
  'filter-failed',
  'empty-output',
];

/**
 * Runs cases on this machine. It remembers what it has read of the stack, so each run needs its own.
 *
 * The cache holds only captures, and each run judges them again, so digests and known failures can change freely.
 * A case that fails is always printed.
 */
export function localRunner(sandbox: Sandbox, onNote?: (text: string) => void): CaseRunner {
  let checker: Promise<ContentCheck> | undefined;
  let sharedCache: ResultCache | undefined;
  const loadChecker = async () => (await import('../execute/content-check.js')).contentCheck();

  return async (request, options) => {
    const { task, expected, rules } = request;
    const { signal, dumpFilesFolder, filesFolder } = options;
    const check = request.check ? await (checker ??= loadChecker()) : undefined;
    const cache = request.cache ? (sharedCache ??= new ResultCache(sandbox, onNote)) : undefined;
    const mustPrint = request.check || task.debug || dumpFilesFolder !== undefined || rules.repeat !== undefined;
    const entry = await cache?.lookup(task);
    const hit = entry && !mustPrint && canReuse(entry.capture, request, filesFolder !== undefined) ? entry : undefined;
    let first: PendingEntry | undefined;
    let last: PrintedCase | undefined;
    let snapshot = hit?.capture.snapshot;

    async function snapshotIfNeeded(printed: PrintedCase) {
      const { digest, formerDigests = [] } = printed.capture;
      const isMismatch =
        !rules.update && expected.stored && ![digest, ...formerDigests].includes(expected.stored.digest);
      if (!digest || snapshot?.digest === digest || !(isMismatch || request.needs.snapshot)) return;
      const { takeSnapshot } = await import('../execute/take-snapshot.js');
      // The digest alone decides, so an error here must not end the run.
      snapshot = await takeSnapshot(printed, expected, signal).catch((error: unknown) => {
        signal?.throwIfAborted();
        return void onNote?.(`No snapshot of ${caseTitle(task)}: ${messageOf(error)}`);
      });
    }

    async function capture(captureIndex: number): Promise<Capture> {
      if (captureIndex === 0 && hit) return hit.capture;
      if (captureIndex === 0 && cache && !mustPrint) last = first = await cache.print(task, signal);
      else last = await printCase(sandbox, task, { signal });
      return captureCase(last, options, { check: captureIndex === 0 ? check : undefined, inspect: snapshotIfNeeded });
    }

    const result = await runWithRetries(task, capture, expected, rules);
    if (hit && !last) {
      if (filesFolder) await writeFile(join(filesFolder, CASE_FILES.log), hit.log);
      return { ...result, cached: true, seconds: 0, snapshot };
    }
    // A case that has just failed, or printed other bytes, must not pass from the cache in the next run.
    if (!isCacheable(result) || result.digest !== entry?.capture.digest) entry?.remove();
    if (snapshot?.digest !== result.digest) snapshot = undefined;
    if (isCacheable(result)) await first?.store?.(snapshot);
    return { ...result, snapshot };
  };
}

function canReuse(capture: Capture, { task, expected, rules, needs }: CaseRequest, isForReport: boolean): boolean {
  if (!capture.failure && (needs.output || (needs.snapshot && !capture.snapshot))) return false;
  // A report draws the output of a known failure, which the cache does not hold.
  if (isForReport && !capture.failure && expected.knownFailures.length > 0) return false;
  return !flakyCause(capture, expected) && isCacheable(judge(task, [capture], expected, rules));
}

function isCacheable({ status, reason }: CaseResult): boolean {
  return status === 'passed' || (status === 'known-failure' && REPEATABLE.includes(reason));
}
