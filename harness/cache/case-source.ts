import { printCase, type PrintedCase } from '../execute/print-case.js';
import { judge } from '../judge/judge.js';
import { flakyCause } from '../judge/retries.js';
import type { Reason } from '../model/case.js';
import type { Expectation, Rules } from '../model/expectation.js';
import type { CaseResult } from '../model/results.js';
import type { Capture, CaseTask } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { ResultCache, StorableCase } from './result-cache.js';

/** The known failures that depend on the files alone, and not on chance or the machine's load. */
const REPEATABLE: readonly (Reason | undefined)[] = [
  'invalid-ppd',
  'rejected',
  'missing-filter',
  'filter-failed',
  'empty-output',
  'check-failed',
];

export type CaseSource = Awaited<ReturnType<typeof openCase>>;

/**
 * Looks a case up in the cache, and returns the means to obtain and store its capture. Both `run` and `compare` use it.
 *
 * The cache holds only captures, and each run judges them again, so digests and known failures can change freely.
 */
export async function openCase(
  sandbox: Sandbox,
  { task, expected, rules }: { task: CaseTask; expected: Expectation; rules: Rules },
  cache?: ResultCache,
) {
  /** Only a pass or a repeatable known failure is stored or used, since any other failure may be random. */
  function isCacheable(capture: Capture, { status, reason } = judge(task, [capture], expected, rules)): boolean {
    const isRepeatable = status === 'passed' || (status === 'known-failure' && REPEATABLE.includes(reason));
    return isRepeatable && !flakyCause(capture, expected);
  }
  const key = await cache?.keyOf(task);
  const entry = key ? await cache?.lookup(task, key) : undefined;
  // `--debug` and `--repeat` are there to catch what varies.
  const mayCache = !task.debug && rules.repeat === undefined;
  const hit = mayCache && entry && isCacheable(entry.capture) ? entry : undefined;
  let printed: StorableCase | undefined;
  /** A case that has just failed, or printed other bytes, must not pass from the cache in the next run. */
  function removeIfStale(result?: CaseResult): void {
    const capture = printed?.capture ?? (result && hit?.capture);
    if (!entry || !(capture ?? result)) return;
    if (!capture || !isCacheable(capture, result) || (result ?? capture).digest !== entry.capture.digest)
      entry.remove();
  }

  return {
    key,
    /** The cached capture, if it may stand in for a print. */
    hit,
    isCacheable,
    removeIfStale,
    /** The case with its files. They come from the cache, unless it lacks them or `printAgain` is set. */
    async obtain({ signal, printAgain }: { signal?: AbortSignal; printAgain?: boolean }): Promise<PrintedCase> {
      const restored = printAgain ? undefined : await hit?.restore();
      if (restored) return restored;
      printed = await (cache && key && mayCache
        ? cache.print(task, key, signal)
        : printCase(sandbox, task, { signal }));
      return printed;
    },
    /** Stores the latest print, if it is cacheable. `result` is the final one, where more than that print decided it. */
    async store(result?: CaseResult, snapshot?: Capture['snapshot']): Promise<void> {
      if (result) removeIfStale(result);
      if (printed && isCacheable(printed.capture, result)) await printed.store?.(snapshot);
    },
  };
}
