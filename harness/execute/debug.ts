import { readFile, stat } from 'node:fs/promises';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import { filterErrors } from '../cups/filter-errors.js';
import { isBanner } from '../cups/job-log.js';
import type { PrintedJob } from '../cups/printed-job.js';
import { replayScript } from '../cups/replay-script.js';
import { Replay, type ReplayInputs, type ReplayLimits, type StageRun } from '../cups/replay.js';
import { splitCapture } from '../decode/ipp-capture.js';
import { digestFile } from '../digest/digest.js';
import { caseTitle } from '../model/case.js';
import type { CaseTask } from '../model/task.js';
import { plural } from '../system/text/printable.js';
import { printRequest, type PrintedCase } from './print-case.js';

export interface Debugged {
  inputs?: ReplayInputs;
  stages: StageRun[];
  /** How the replay differs from what CUPS did. */
  mismatch?: string;
  /** Of the replay's output, if every stage ended well. */
  size?: number;
}

/** Runs a printed job's filters again, one at a time, and compares the result with what the printer got. */
export async function debugJob(
  { sandbox, task }: PrintedCase,
  job: PrintedJob,
  signal?: AbortSignal,
): Promise<Debugged> {
  const limits = { ...printRequest(task), signal };
  const inputs = replayInputs(task, job);
  if (!inputs) {
    const lacksBanner = job.log.files.filter(isBanner).length > (job.banners?.size ?? 0);
    const mismatch =
      job.log.filters.length > 0
        ? `${lacksBanner ? 'a banner cannot be read from the spool, so the filters' : "the log has cut the filters' arguments short, so they"} cannot be run again`
        : undefined;
    return { stages: [], mismatch };
  }
  // After any other failure, the stages would reach their limit again, or one is missing.
  if (job.failure && job.failure.reason !== 'filter-failed') return { inputs, stages: [] };
  const replay = new Replay(sandbox, job.workspace, inputs);
  const stages = await replay.runAll(limits);
  const last = stages.at(-1);
  const replayed = last && !last.problem ? await replay.printerOutput() : undefined;
  const size = replayed === undefined ? undefined : (await stat(replayed)).size;
  const sent = (await splitCapture(job.outputFile))?.documentFile ?? job.outputFile;
  return {
    inputs,
    stages,
    size,
    mismatch: job.failure ? undefined : await mismatchOf(replay, stages, replayed, sent, limits),
  };
}

/** The PPD that the job's filters read. */
export function queuePpdFile({ printer }: CaseTask, job: PrintedJob): string | undefined {
  return printer?.kind === 'ppd' ? printer.path : job.generatedPpdFile;
}

export function replayInputs(task: CaseTask, job: PrintedJob): ReplayInputs | undefined {
  const script = replayScript(job.log, job.workspace.paths, caseTitle(task), job.banners);
  const ppdFile = queuePpdFile(task, job);
  return script && ppdFile ? { script, ppd: readPpdBytes(ppdFile), documentFile: task.docFile } : undefined;
}

async function mismatchOf(
  replay: Replay,
  stages: StageRun[],
  replayedFile: string | undefined,
  sentFile: string,
  limits: ReplayLimits,
): Promise<string | undefined> {
  const last = stages.at(-1);
  if (!last) return undefined;
  if (replayedFile === undefined)
    return [`run alone as stage ${stages.length}, ${last.name} ${last.problem}`, ...(await stageErrors(last))].join(
      ': ',
    );
  const [replayed, sent] = [await digestFile(replayedFile), await digestFile(sentFile)];
  if (replayed.digest === sent.digest) return undefined;
  const describe = ({ digest, size }: typeof sent) => `${digest} (${plural(size, 'byte')})`;
  const facts = `the replay ends at stage ${stages.length}, ${last.name}, with ${describe(replayed)}, but CUPS sent ${describe(sent)}`;
  // What passed between the filters under CUPS is unknown, so a stage can be named only if two runs of it differ.
  for (const [index, { name, output }] of stages.entries()) {
    const { digest } = await digestFile(output);
    await replay.runStage(index + 1, limits);
    if ((await digestFile(output)).digest !== digest)
      return `stage ${index + 1}, ${name}, gives other bytes each time: ${facts}`;
  }
  return facts;
}

async function stageErrors({ errors }: StageRun): Promise<string[]> {
  const lines = (await readFile(errors, 'utf8')).split('\n');
  const messages = lines.map((line) => ({
    level: line.startsWith('ERROR:') ? 'E' : 'D',
    text: line.replace(/^[A-Z2]+: */, ''),
  }));
  const found = filterErrors(messages);
  return found.length > 0 ? [found.join(' | ')] : [];
}
