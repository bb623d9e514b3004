import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ResultCache, type CacheHit, type PendingEntry } from '../cache/result-cache.js';
import { captureCase, type CaptureOptions } from '../execute/capture-case.js';
import { printCase, type PrintedCase } from '../execute/print-case.js';
import { judge } from '../judge/judge.js';
import { flakyCause, runWithRetries } from '../judge/retries.js';
import type { Reason } from '../model/case.js';
import type { Expectation, Rules } from '../model/expectation.js';
import type { CaseOutcome, CaseResult } from '../model/results.js';
import type { Snapshot } from '../model/snapshot.js';
import { CASE_FILES, type Capture, type Task } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { OutputReader } from './output-reader.js';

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
  'check-failed',
];

/**
 * Runs cases on this machine. It remembers what it has read of the stack, so each run needs its own.
 *
 * The cache holds only captures, and each run judges them again, so digests and known failures can change freely.
 * A case that fails is always printed.
 */
export function localRunner(sandbox: Sandbox, onNote?: (text: string) => void): CaseRunner {
  let sharedCache: ResultCache | undefined;
  let sharedReader: OutputReader | undefined;

  return async (request, options) => {
    const { task, expected, rules, needs } = request;
    const { signal, dumpFilesFolder, filesFolder } = options;
    const cache = request.cache ? (sharedCache ??= new ResultCache(sandbox, onNote)) : undefined;
    const reader = (sharedReader ??= new OutputReader(sandbox, request.cache, onNote));
    const mustPrint = task.debug || rules.repeat !== undefined;
    const entry = await cache?.lookup(task);
    let snapshot: Snapshot | undefined;
    let first: PendingEntry | undefined;

    async function inspect(printed: PrintedCase) {
      const { digest, formerDigests = [] } = printed.capture;
      const isMismatch =
        !rules.update && expected.stored && ![digest, ...formerDigests].includes(expected.stored.digest);
      if (digest && snapshot?.digest !== digest && (isMismatch || needs.snapshot))
        snapshot = await reader.snapshot(printed, expected, signal);
    }
    const finish = (printed: PrintedCase, isFirst: boolean) =>
      captureCase(printed, options, {
        inspect,
        check: isFirst && request.check ? (each) => reader.check(each, signal) : undefined,
      });

    /** Undefined if the case needs its output, and the cache does not have that. */
    async function fromCache(hit: CacheHit): Promise<Capture | undefined> {
      const { capture } = hit;
      const isChecked = request.check && !capture.failure && capture.size > 0;
      const checked = isChecked ? await reader.cachedFindings(task, hit) : undefined;
      snapshot = capture.snapshot;
      if (dumpFilesFolder || (isChecked && !checked) || needsOutput(capture, request, filesFolder !== undefined)) {
        const restored = await hit.restore();
        return restored && finish(restored, true);
      }
      if (filesFolder) await writeFile(join(filesFolder, CASE_FILES.log), hit.log);
      return { ...capture, checked };
    }

    const stored = entry && !mustPrint && passes(entry.capture, request) ? await fromCache(entry) : undefined;
    const hit = stored && passes(stored, request) ? stored : undefined;
    let isPrinted = false;
    async function capture(index: number): Promise<Capture> {
      if (index === 0 && hit) return hit;
      isPrinted = true;
      if (index === 0 && cache && !mustPrint) return finish((first = await cache.print(task, signal)), true);
      return finish(await printCase(sandbox, task, { signal }), index === 0);
    }

    const result = await runWithRetries(task, capture, expected, rules);
    if (!isPrinted) return { ...result, cached: true, seconds: 0, snapshot };
    // A case that has just failed, or printed other bytes, must not pass from the cache in the next run.
    if (!isCacheable(result) || result.digest !== entry?.capture.digest) entry?.remove();
    if (snapshot?.digest !== result.digest) snapshot = undefined;
    if (isCacheable(result)) await first?.store?.(snapshot);
    return { ...result, snapshot };
  };
}

function needsOutput({ failure, snapshot }: Capture, { expected, needs }: CaseRequest, isForReport: boolean): boolean {
  // A report draws the output of a known failure.
  return (
    !failure && (needs.output || (needs.snapshot && !snapshot) || (isForReport && expected.knownFailures.length > 0))
  );
}

function passes(capture: Capture, { task, expected, rules }: CaseRequest): boolean {
  return !flakyCause(capture, expected) && isCacheable(judge(task, [capture], expected, rules));
}

function isCacheable({ status, reason }: CaseResult): boolean {
  return status === 'passed' || (status === 'known-failure' && REPEATABLE.includes(reason));
}
