import { openCase, type CaseSource } from '../cache/case-source.js';
import { withStackKey } from '../cache/keys.js';
import type { ResultCache } from '../cache/result-cache.js';
import { findRenamed, modelOf } from '../corpus/renamed.js';
import { replayInputs } from '../execute/debug.js';
import type { PrintedCase } from '../execute/print-case.js';
import { stageRunner } from '../execute/stage-runner.js';
import { redrawWith } from '../explain/redraw.js';
import { expectationOf } from '../judge/expectations.js';
import { emptyOutput } from '../judge/judge.js';
import { retryFlaky } from '../judge/retries.js';
import type { CaseName } from '../model/case.js';
import type { Expectation } from '../model/expectation.js';
import type { CaseTask } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import type { CaseWithFiles, Side } from './side.js';

/** A stack as a side. The baseline lists the flaky failures after which a case is printed again. */
export function liveSide(
  sandbox: Sandbox,
  taskOf: (name: CaseName) => CaseTask | Promise<CaseTask | undefined>,
  baseline: Baseline,
  cache?: ResultCache,
): Side {
  const { name: stack, packages, overlays } = sandbox.stack;
  const redraw = redrawWith(sandbox);
  return {
    stack: { name: stack, packages, overlays },
    async open(name, signal) {
      const task = await taskOf(name);
      if (!task) return undefined;
      // A comparison has no stored digest and accepts no failure, so only a clean print is cacheable.
      const expected = { ...expectationOf(name, baseline), stored: undefined, knownFailures: [] };
      const open = (task: CaseTask) => openCase(sandbox, { task, expected, rules: {} }, cache);
      async function obtainFrom(source: CaseSource, printAgain?: boolean): Promise<CaseWithFiles> {
        const attempt = async () => withFiles(await source.obtain({ signal, printAgain }), expected, signal);
        const obtained = await retryFlaky(attempt, expected, (flaky) => flaky.release());
        source.removeIfStale();
        return { ...obtained, store: () => source.store(), redraw: (file, as) => redraw(file, as, signal) };
      }
      const source = await open(task);
      return {
        hit: source.hit && { ...source.hit.capture, log: source.hit.log },
        key: task.decoders ? undefined : withStackKey(source.key, sandbox.stack),
        isUnchanged: async () => source.key === (await cache?.keyOf(task)),
        async obtain({ printAgain, before }) {
          const oldFile = task.printer ? undefined : await before?.ppdFile();
          const renamed = oldFile && (await findRenamed(name.ppd, modelOf(oldFile), sandbox, signal));
          if (!renamed) return obtainFrom(source, printAgain);
          const successor = await open({ ...task, printer: { kind: 'ppd', path: renamed.file } });
          return { ...(await obtainFrom(successor, true)), renamedTo: renamed.name };
        },
      };
    },
  };
}

function withFiles(printed: PrintedCase, expected: Expectation, signal: AbortSignal): CaseWithFiles {
  const { task, capture, job, isCached, release } = printed;
  const failure = capture.failure ?? emptyOutput(capture.size, capture.filters);
  const judged = { ...capture, failure, digest: failure ? undefined : capture.digest };
  return {
    ...judged,
    ...stageRunner({ ...printed, capture: judged }, expected, signal),
    isCached,
    ppdFile: () => Promise.resolve(job && task.printer?.path),
    logFile: () => Promise.resolve(job?.logFile),
    inputs: () => Promise.resolve(job && replayInputs(task, job)),
    release,
  };
}
