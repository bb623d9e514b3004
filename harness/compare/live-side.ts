import type { CacheHit, PendingEntry, ResultCache } from '../cache/result-cache.js';
import { replayInputs } from '../execute/debug.js';
import { printCase } from '../execute/print-case.js';
import { stageRunner } from '../execute/stage-runner.js';
import { redrawWith } from '../explain/redraw.js';
import type { Outcome } from '../explain/side.js';
import { expectationOf } from '../judge/expectations.js';
import { emptyOutput } from '../judge/judge.js';
import { flakyCause, retryFlaky } from '../judge/retries.js';
import type { CaseName } from '../model/case.js';
import type { Expectation } from '../model/expectation.js';
import type { Task } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import { hashOf } from '../system/content-hash.js';
import { findRenamed, modelOf } from '../corpus/renamed.js';
import type { CaseWithFiles, Side } from './side.js';

/** A stack as a side. The baseline lists the flaky failures after which a case is printed again. */
export function liveSide(
  sandbox: Sandbox,
  taskOf: (name: CaseName) => Task | Promise<Task | undefined>,
  baseline: Baseline,
  cache?: ResultCache,
): Side {
  const { name: stack, packages, overlays } = sandbox.stack;
  const redraw = redrawWith(sandbox);
  const withRedraw = (printed: CaseWithFiles, signal: AbortSignal): CaseWithFiles => ({
    ...printed,
    redraw: (file, as) => redraw(file, as, signal),
  });
  async function restore(hit: CacheHit, expected: Expectation, signal: AbortSignal) {
    const restored = await hit.restore();
    return restored && withRedraw(withFiles(restored, expected, signal), signal);
  }
  return {
    stack: { name: stack, packages, overlays },
    async lookup(name) {
      const task = await taskOf(name);
      const hit = task && (await cache?.lookup(task));
      return hit && isCacheable(hit.capture, expectationOf(name, baseline))
        ? { ...hit.capture, log: hit.log, restore: (signal) => restore(hit, expectationOf(name, baseline), signal) }
        : undefined;
    },
    async keyOf(name) {
      const [task, { id }] = [await taskOf(name), sandbox.stack];
      const key = id && task && !task.decoders && (await cache?.keyOf(task));
      return key ? hashOf(key, id) : undefined;
    },
    async print(name, signal, before) {
      const [planned, expected] = [await taskOf(name), expectationOf(name, baseline)];
      if (!planned) return undefined;
      const oldFile = planned.printer ? undefined : await before?.ppdFile();
      const renamed =
        oldFile === undefined ? undefined : await findRenamed(name.ppd, modelOf(oldFile), sandbox, signal);
      const task = renamed ? { ...planned, printer: { kind: 'ppd' as const, path: renamed.file } } : planned;
      const print = async () =>
        withFiles(await (cache?.print(task, signal) ?? printCase(sandbox, task, { signal })), expected, signal);
      const printed = await retryFlaky(print, expected, (flaky) => flaky.release());
      return { ...withRedraw(printed, signal), renamedTo: renamed?.name };
    },
  };
}

function isCacheable(capture: Outcome, expected: Expectation): boolean {
  return !capture.failure && !emptyOutput(capture.size, capture.filters) && !flakyCause(capture, expected);
}

function withFiles(printed: PendingEntry, expected: Expectation, signal: AbortSignal): CaseWithFiles {
  const { task, capture, job, release } = printed;
  const failure = capture.failure ?? emptyOutput(capture.size, capture.filters);
  const judged = { ...capture, failure, digest: failure ? undefined : capture.digest };
  return {
    ...judged,
    ...stageRunner({ ...printed, capture: judged }, expected, signal),
    store: isCacheable(capture, expected) ? printed.store : undefined,
    ppdFile: () => Promise.resolve(job && task.printer?.path),
    logFile: () => Promise.resolve(job?.logFile),
    inputs: () => Promise.resolve(job && replayInputs(task, job)),
    release,
  };
}
