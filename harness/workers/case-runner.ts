import type { Sandbox } from '../stack/sandbox.js';
import { ResultCache, type Recording } from '../cache/result-cache.js';
import { settleCached } from './cached-case.js';
import type { ContentCheck } from '../execute/content-check.js';
import { execute, type ExecuteOptions, type Task } from '../execute/capture-case.js';
import type { Expectation } from '../judge/expectations.js';
import type { Rules } from '../judge/judge.js';
import type { CaseResult } from '../model/results.js';
import { settle } from '../judge/retries.js';

/** A case with all that its verdict depends on. Plain data, so that another machine can take it. */
export interface CaseOrder {
  task: Task;
  expected: Expectation;
  rules: Rules;
  /** Judge the output's content too. */
  check: boolean;
  /** The cache may serve it, and keep it. */
  cache: boolean;
}

/** Prints and judges one case, here or on a worker. */
export type CaseRunner = (
  order: CaseOrder,
  options: Omit<ExecuteOptions, 'check' | 'recording'>,
) => Promise<CaseResult>;

export interface RunnerOptions {
  /** The stack without its overlays, which may break Ghostscript itself. It draws the pages that are checked. */
  renderer(): Promise<Sandbox>;
  onNote?(text: string): void;
}

/** It remembers what it has read of the stack, so each run needs one of its own. */
export function localRunner(sandbox: Sandbox, { renderer, onNote }: RunnerOptions): CaseRunner {
  let checker: Promise<ContentCheck> | undefined;
  let cache: ResultCache | undefined;
  return async (order, options) => {
    const { task, expected, rules } = order;
    const check = order.check
      ? await (checker ??= import('../execute/content-check.js').then(({ contentCheck }) =>
          contentCheck(sandbox, renderer),
        ))
      : undefined;
    const capture = (earlier: number, recording?: Recording) =>
      execute(sandbox, task, { ...options, check: earlier === 0 ? check : undefined, recording });
    if (!order.cache) return settle(task, capture, expected, rules);
    return settleCached((cache ??= new ResultCache(sandbox, onNote)), order, options, capture);
  };
}
