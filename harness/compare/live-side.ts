import { linkSync, statSync } from 'node:fs';
import { Replay } from '../cups/replay.js';
import { digestFile } from '../pdl/digest.js';
import { printRecorded } from '../execute/print-case.js';
import type { Recording, ResultCache } from '../cache/result-cache.js';
import type { CaseName } from '../model/case.js';
import { replayInputs } from '../execute/debug.js';
import { captureOf, printRequest, type PrintTask, type Task } from '../execute/capture-case.js';
import { expectationOf, type Expectation } from '../judge/expectations.js';
import { emptyOutput } from '../judge/judge.js';
import { validateTask } from '../execute/validate-task.js';
import { flakyCause, retryFlaky } from '../judge/retries.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import { redrawWith } from '../explain/redraw.js';
import { findRenamed } from './renamed.js';
import type { Outcome, Printed, Side } from '../explain/side.js';

/** The baseline tells the faults after which a case is printed again. */
export function liveSide(
  sandbox: Sandbox,
  taskOf: (name: CaseName) => Promise<PrintTask | undefined>,
  baseline: Baseline,
  cache?: ResultCache,
): Side {
  const { name: stack, packages, overlays } = sandbox.stack;
  const redraw = redrawWith(sandbox);
  return {
    stack: { name: stack, packages, overlays },
    async recall(name) {
      const task = await taskOf(name);
      const { capture, log = '' } = (task && (await cache?.recall(plainTask(task)))) ?? {};
      return capture && isSound(capture, expectationOf(name, baseline)) ? { ...capture, log } : undefined;
    },
    async print(name, signal, before) {
      const [planned, expected] = [await taskOf(name), expectationOf(name, baseline)];
      if (!planned) return undefined;
      const oldFile = planned.ppdFile === undefined ? await before?.ppdFile() : undefined;
      const renamed = oldFile === undefined ? undefined : await findRenamed(name.ppd, oldFile, sandbox, signal);
      const task = { ...planned, ppdFile: planned.ppdFile ?? renamed?.file };
      const printed = await retryFlaky(
        async () => print(sandbox, task, signal, expected, await cache?.record(plainTask(task))),
        expected,
        (struck) => struck.release(),
      );
      return { ...printed, renamedTo: renamed?.name, redraw: (file, as) => redraw(file, as, signal) };
    },
  };
}

/** As `run` would print it, so that the two commands share their results. */
function plainTask(task: PrintTask): Task {
  return { ...task, debug: false, digestScheme: 'xxh64' };
}

function isSound(capture: Outcome, expected: Expectation): boolean {
  return !capture.failure && !emptyOutput(capture.size, capture.filters) && !flakyCause(capture, expected);
}

async function print(
  sandbox: Sandbox,
  task: PrintTask,
  signal: AbortSignal,
  expected: Expectation,
  recording?: Recording,
): Promise<Printed> {
  const unprinted = validateTask(sandbox, task);
  const nothing = () => Promise.resolve(undefined);
  if (unprinted)
    return {
      failure: unprinted,
      size: 0,
      filters: [],
      ppdFile: nothing,
      logFile: nothing,
      output: nothing,
      inputs: nothing,
      release: nothing,
    };

  const request = printRequest(task);
  const started = performance.now();
  const job = await printRecorded(sandbox, request, signal, recording);
  const capture = captureOf(job, await digestFile(job.outputFile), started);
  const { digest, crash, size, filters, filterSeconds } = capture;
  const failure = job.failure ?? emptyOutput(size, filters);
  const outputs = new Map<number, string | undefined>([[filters.length, failure ? undefined : job.outputFile]]);
  let trials = 0;

  const tryStage: NonNullable<Printed['tryStage']> = async (number, input, others) => {
    const own = replayInputs(task, job);
    if (!own || (number > 1 && input === undefined)) return undefined;
    const replay = new Replay(sandbox, job.workspace, { ...own, ...others }, `trial${++trials}`);
    if (input !== undefined) linkSync(input, replay.outputOf(number - 1));
    const trial = await retryFlaky(async () => {
      const { name, output, problem } = await replay.runStage(number, { ...request, signal });
      const failure =
        problem === undefined ? undefined : { reason: 'filter-failed' as const, message: `${name} ${problem}` };
      return { output, failure, size: number === filters.length ? statSync(output).size : Infinity };
    }, expected);
    return trial.failure ? undefined : trial.output;
  };
  const output = async (number: number): Promise<string | undefined> => {
    if (number > 0 && !outputs.has(number)) outputs.set(number, await tryStage(number, await output(number - 1)));
    return outputs.get(number);
  };
  return {
    failure,
    crash,
    digest: failure ? undefined : digest,
    size,
    filters,
    filterSeconds,
    keep: async () => (isSound(capture, expected) ? recording?.keep(capture) : undefined),
    ppdFile: () => Promise.resolve(task.ppdFile),
    logFile: () => Promise.resolve(job.logFile),
    inputs: () => Promise.resolve(replayInputs(task, job)),
    output,
    tryStage,
    release: job.workspace.remove,
  };
}
