import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openCase } from '../cache/case-source.js';
import { ResultCache, type CacheHit } from '../cache/result-cache.js';
import { captureCase, type CaptureOptions, type CaptureSteps } from '../execute/capture-case.js';
import { printCase, type PrintedCase } from '../execute/print-case.js';
import { runWithRetries } from '../judge/retries.js';
import type { Expectation, Rules } from '../model/expectation.js';
import type { CaseOutcome } from '../model/results.js';
import type { Snapshot } from '../model/snapshot.js';
import { CASE_FILES, type Capture, type CaseTask } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { OutputReader } from './output-reader.js';

/** A case with all that its result depends on. It is plain data, so that another machine can run it. */
export interface CaseRequest {
  task: CaseTask;
  expected: Expectation;
  rules: Rules;
  /** Judge the output's content too. */
  check: boolean;
  /** The case may be read from the cache, and stored there. */
  cache: boolean;
  /** What `-u` needs of a case that passes. A mismatch always gets a snapshot. */
  needs: { snapshot: boolean; output: boolean };
}

/** Prints and judges one case, here or on a worker. */
export type CaseRunner = (request: CaseRequest, options: CaptureOptions) => Promise<CaseOutcome>;

/** Runs cases on this machine. It remembers what it has read of the stack, so each run needs its own. */
export function localRunner(sandbox: Sandbox, onNote?: (text: string) => void): CaseRunner {
  let sharedCache: ResultCache | undefined;
  let sharedReader: OutputReader | undefined;

  return async (request, options) => {
    const { task, expected, rules, needs } = request;
    const { signal, dumpFilesFolder, filesFolder } = options;
    const cache = request.cache ? (sharedCache ??= new ResultCache(sandbox, onNote)) : undefined;
    const reader = (sharedReader ??= new OutputReader(sandbox, request.cache, onNote));
    const source = await openCase(sandbox, request, cache);
    let snapshot: Snapshot | undefined;
    let isPrinted = false;

    async function inspect(printed: PrintedCase) {
      const { digest, formerDigests = [] } = printed.capture;
      const isMismatch =
        !rules.update && expected.stored && ![digest, ...formerDigests].includes(expected.stored.digest);
      if (digest && snapshot?.digest !== digest && (isMismatch || needs.snapshot))
        snapshot = await reader.snapshot(printed, expected, signal);
    }
    function finish(printed: PrintedCase, isFirst: boolean): Promise<Capture> {
      isPrinted ||= !printed.isCached;
      const check: CaptureSteps['check'] = (each) => reader.check(each, signal);
      return captureCase(printed, options, { inspect, check: isFirst && request.check ? check : undefined });
    }

    /** Completes a cached capture without its output. Undefined if the request needs the output. */
    async function withoutOutput(hit: CacheHit): Promise<Capture | undefined> {
      const { capture } = hit;
      const isChecked = request.check && !capture.failure && capture.size > 0;
      const checked = isChecked ? await reader.cachedFindings(task, hit) : undefined;
      snapshot = capture.snapshot;
      if (dumpFilesFolder || (isChecked && !checked) || needsOutput(capture, request, filesFolder !== undefined))
        return undefined;
      if (filesFolder) await writeFile(join(filesFolder, CASE_FILES.log), hit.log);
      return { ...capture, checked };
    }

    async function capture(index: number): Promise<Capture> {
      if (index > 0) return finish(await printCase(sandbox, task, { signal }), false);
      if (source.hit && !isPrinted) {
        const first = (await withoutOutput(source.hit)) ?? (await finish(await source.obtain({ signal }), true));
        // `--check` may find a fault in a cached output, and a case that fails is always printed.
        if (isPrinted || source.isCacheable(first)) return first;
      }
      return finish(await source.obtain({ signal, printAgain: true }), true);
    }

    const result = await runWithRetries(task, capture, expected, rules);
    if (!isPrinted) return { ...result, cached: true, seconds: 0, snapshot };
    if (snapshot?.digest !== result.digest) snapshot = undefined;
    await source.store(result, snapshot);
    return { ...result, snapshot };
  };
}

function needsOutput({ failure, snapshot }: Capture, { expected, needs }: CaseRequest, isForReport: boolean): boolean {
  // A report draws the output of a known failure.
  return (
    !failure && (needs.output || (needs.snapshot && !snapshot) || (isForReport && expected.knownFailures.length > 0))
  );
}
