import { checkOutput } from '../check/check-output.js';
import { originalOf, type Original } from '../check/original.js';
import { readRequest } from '../check/request.js';
import { loadPpd } from '../corpus/load-ppd.js';
import type { PrintedJob } from '../cups/printed-job.js';
import { Replay } from '../cups/replay.js';
import { splitCapture } from '../decode/ipp-capture.js';
import { withViewer, type Viewer, type ViewTools } from '../decode/viewer.js';
import { digestFile } from '../digest/digest.js';
import { typeOfDocument } from '../documents/types.js';
import type { CheckResult } from '../model/finding.js';
import { hashOfFile } from '../system/content-hash.js';
import { queuePpdFile, replayInputs } from './debug.js';
import { printCase, printRequest, type PrintedCase } from './print-case.js';

const UNKNOWN_TYPE = { kind: 'none', why: 'the document is of no type that can be checked' } as const;

type Checked = PrintedCase & { job: PrintedJob };
export type ContentCheck = (printed: Checked, tools: ViewTools, signal?: AbortSignal) => Promise<CheckRun>;

export interface CheckRun {
  result: CheckResult;
  /**
   * What the result depends on besides the case: only the output, the stack (filters ran again) or a failed program.
   */
  dependsOn: 'output' | 'stack' | 'failure';
}

/** `--check`. Each document is drawn once, without the overlays under test and without the suite's decoders. */
export function contentCheck(): ContentCheck {
  const originals = new Map<string, Promise<Original>>();
  return async (printed, tools, signal) => {
    const { sandbox, task, capture, job } = printed;
    const { doc, docFile } = task;
    const [ppd, options] = [loadPpd(queuePpdFile(task, job) ?? ''), { ...task.baseOptions, ...task.options }];
    const type = await typeOfDocument(doc, docFile);
    const paper = type?.needsPaper ? readRequest(ppd, options, 0).paper : undefined;
    const draw = async (view: Viewer) =>
      originalOf(
        (await type?.reference(docFile, await sandbox.withoutOverlays(), { paper, signal })) ?? UNKNOWN_TYPE,
        view,
      );
    const key = JSON.stringify([doc, await hashOfFile(docFile), paper?.width, paper?.height]);
    const drawing = originals.get(key) ?? withViewer(sandbox.scratch, { ...tools, decoders: [] }, draw);
    originals.set(key, drawing);
    const original = await drawing;
    return withViewer(sandbox.scratch, tools, async (view) => {
      const output = await view(job.outputFile);
      const reruns: { failed: boolean }[] = [];
      const result = await checkOutput({
        ...original,
        ppd,
        options,
        filters: capture.filters,
        outputFile: (await splitCapture(job.outputFile))?.documentFile ?? job.outputFile,
        output,
        async earlierStage() {
          const { stage, failed } = await earlierStage(printed, view, signal);
          reruns.push({ failed });
          return stage;
        },
        async isSameWithout(option) {
          const isSame = await isSameWithout(option, printed, signal);
          reruns.push({ failed: isSame === undefined });
          return isSame;
        },
      });
      const failed =
        output.toolFailed ||
        original.document.length === 0 ||
        original.isFallback ||
        reruns.some((each) => each.failed);
      return { result, dependsOn: failed ? 'failure' : reruns.length > 0 ? 'stack' : 'output' };
    });
  };
}

async function earlierStage({ sandbox, task, job }: Checked, view: Viewer, signal?: AbortSignal) {
  const inputs = replayInputs(task, job);
  if (!inputs) return { failed: false };
  const replay = new Replay(sandbox, job.workspace, inputs, 'checked');
  const { first = 1, last = 0 } = replay.chains.find(({ isBanner }) => !isBanner) ?? {};
  const runs = [];
  let failed = false;
  for (let number = first; number < last && !failed; number++) {
    const run = await replay.runStage(number, { ...printRequest(task), signal });
    failed = run.problem !== undefined;
    if (!failed) runs.unshift(run);
  }
  for (const { name, output } of runs) {
    const decoded = await view(output);
    failed ||= decoded.toolFailed;
    if (!decoded.undecoded) return { stage: { name, view: decoded }, failed };
  }
  return { failed };
}

async function isSameWithout(option: string, { sandbox, task, job }: Checked, signal?: AbortSignal) {
  const options = Object.fromEntries(
    Object.entries({ ...task.baseOptions, ...task.options }).filter(([name]) => name !== option),
  );
  // ChromeOS's digest overlooks settings.
  const other = await printCase(sandbox, { ...task, baseOptions: {}, options, digestScheme: 'xxh64' }, { signal });
  await other.release();
  return other.capture.failure ? undefined : other.capture.digest === (await digestFile(job.outputFile)).digest;
}
