import { linkSync, statSync } from 'node:fs';
import { Replay, type ReplayInputs } from '../cups/replay.js';
import { retryFlaky } from '../judge/retries.js';
import type { Expectation } from '../model/expectation.js';
import { replayInputs } from './debug.js';
import { printRequest, type PrintedCase } from './print-case.js';

/** Runs single stages of a printed case again. Stages count from 1, and their outputs last as long as the case's files. */
export function stageRunner({ sandbox, task, capture, job }: PrintedCase, expected: Expectation, signal?: AbortSignal) {
  const last = capture.filters.length;
  const outputs = new Map<number, string | undefined>([[last, capture.failure ? undefined : job?.outputFile]]);
  let trials = 0;

  async function tryStage(number: number, input: string | undefined, others?: Partial<ReplayInputs>) {
    const own = job && replayInputs(task, job);
    if (!own || (number > 1 && input === undefined)) return undefined;
    const replay = new Replay(sandbox, job.workspace, { ...own, ...others }, `trial${++trials}`);
    if (input !== undefined) linkSync(input, replay.outputOf(number - 1));
    const trial = await retryFlaky(async () => {
      const { name, output, problem } = await replay.runStage(number, { ...printRequest(task), signal });
      const failure = problem ? { reason: 'filter-failed' as const, message: `${name} ${problem}` } : undefined;
      return { output, failure, size: number === last ? statSync(output).size : Infinity };
    }, expected);
    return trial.failure ? undefined : trial.output;
  }

  async function output(number: number): Promise<string | undefined> {
    if (number > 0 && !outputs.has(number)) outputs.set(number, await tryStage(number, await output(number - 1)));
    return outputs.get(number);
  }
  return { tryStage, output };
}
