import { checkOutput } from '../check/check-output.js';
import { originalOf, type Original } from '../check/original.js';
import { readRequest } from '../check/request.js';
import { loadPpd } from '../corpus/load-ppd.js';
import type { PrintedJob } from '../cups/print-job.js';
import { Replay } from '../cups/replay.js';
import { typeOfDocument } from '../documents/types.js';
import type { CheckResult } from '../model/finding.js';
import { digestFile } from '../pdl/digest.js';
import { withViewer, type Viewer } from '../pdl/viewer.js';
import { toolsForCase } from '../stack/decode-tools.js';
import { queuePpdFile, replayInputs } from './debug.js';
import { printCase, printRequest, type PrintedCase } from './print-case.js';

const UNKNOWN_TYPE = { kind: 'none', why: 'the document is of no type that can be checked' } as const;

type Checked = PrintedCase & { job: PrintedJob };
export type ContentCheck = (printed: Checked, signal?: AbortSignal) => Promise<CheckResult>;

/** `--check`. Documents are drawn without the overlays under test, and without the suite's decoders. */
export function contentCheck(): ContentCheck {
  const originals = new Map<string, Promise<Original>>();
  return async (printed, signal) => {
    const { sandbox, task, capture, job } = printed;
    const { doc, docFile } = task;
    const tools = toolsForCase(sandbox, task, signal);
    const [ppd, options] = [loadPpd(queuePpdFile(task, job) ?? ''), { ...task.baseOptions, ...task.options }];
    const type = await typeOfDocument(doc, docFile);
    const paper = type?.needsPaper ? readRequest(ppd, options, 0).paper : undefined;
    const draw = async (view: Viewer) =>
      originalOf(
        (await type?.reference(docFile, await sandbox.withoutOverlays(), { paper, signal })) ?? UNKNOWN_TYPE,
        view,
      );
    const key = JSON.stringify([doc, docFile, paper?.width, paper?.height]);
    const original = originals.get(key) ?? withViewer(sandbox.scratch, { ...tools, decoders: [] }, draw);
    originals.set(key, original);
    return withViewer(sandbox.scratch, tools, async (view) =>
      checkOutput({
        ...(await original),
        ppd,
        options,
        filters: capture.filters,
        outputFile: job.outputFile,
        output: await view(job.outputFile),
        earlierStage: () => earlierStage(printed, view, signal),
        isSameWithout: (option) => isSameWithout(option, printed, signal),
      }),
    );
  };
}

async function earlierStage({ sandbox, task, job }: Checked, view: Viewer, signal?: AbortSignal) {
  const inputs = replayInputs(task, job);
  if (!inputs) return undefined;
  const replay = new Replay(sandbox, job.workspace, inputs, 'checked');
  const { first = 1, last = 0 } = replay.chains.find(({ isBanner }) => !isBanner) ?? {};
  const runs = [];
  for (let number = first; number < last; number++) {
    const run = await replay.runStage(number, { ...printRequest(task), signal });
    if (run.problem) break;
    runs.unshift(run);
  }
  for (const { name, output } of runs) {
    const decoded = await view(output);
    if (!decoded.undecoded) return { name, view: decoded };
  }
  return undefined;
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
