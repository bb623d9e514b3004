import {
  closeSync,
  constants,
  copyFileSync,
  createReadStream,
  createWriteStream,
  mkdirSync,
  openSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Persona } from '../../fake-printer/index.js';
import type { Failure } from '../model/case.js';
import type { PpdGenerator } from '../model/ppd-generators.js';
import type { FileTrace } from '../stack/file-trace.js';
import type { Workspace, Sandbox } from '../stack/sandbox.js';
import { socketPath } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { readBanners, type Banners } from './banners.js';
import { readContainerFile } from './container-file.js';
import { diagnose, type JobEnd } from './diagnose.js';
import { FilterClock } from './filter-clock.js';
import { JobLog } from './job-log.js';
import { INPUT, jobScript } from './job-script.js';
import { QUEUE } from './pinning.js';
import type { QueueKind } from './queue-kind.js';
import { QUEUE_KINDS } from './queue-kinds.js';
import { writeSchedulerFiles } from './scheduler-files.js';
import { watchJob } from './watch-job.js';

export interface PrintRequest {
  /** A PPD; with `ppdGenerator`, a printer's IPP attributes. */
  ppdFile: string;
  ppdGenerator?: PpdGenerator;
  /** Without it, the queue is added and nothing is printed. */
  documentFile?: string;
  /** The job's title, and the name that the document is printed under. */
  documentName: string;
  /** Each as for `lp -o`. */
  options: string[];
  timeoutSeconds: number;
  maxOutputBytes: number;
  /** The printer is silent without one. */
  persona?: Persona;
  /** Records what the container reads. */
  trace?: FileTrace;
}

export interface PrintedJob {
  failure?: Failure;
  log: JobLog;
  logFile: string;
  banners?: Banners;
  /** Of a driverless queue. */
  generatedPpdFile?: string;
  /** What the printer got, in bytes. The output of a driverless queue holds more than that. */
  size: number;
  filterSeconds?: Record<string, number>;
  /** What crashed in the job, even if CUPS did not notice. Only known with a trace. */
  crash?: string;
  /** Empty if nothing reached the printer. */
  outputFile: string;
  /** Contains the files above. The caller must remove it. */
  workspace: Workspace;
}

/** Prints one document on one PPD, through a new cupsd. */
export async function printJob(sandbox: Sandbox, request: PrintRequest, signal?: AbortSignal): Promise<PrintedJob> {
  const queue = QUEUE_KINDS[request.ppdGenerator ?? 'ppd'];
  for (let attempt = 1; ; attempt++) {
    const workspace = await sandbox.workspace();
    try {
      fillInputs(sandbox, workspace, queue, request);
      const job = {
        workspace,
        log: new JobLog(),
        size: 0,
        logFile: join(workspace.folder, 'log'),
        outputFile: join(workspace.folder, 'none'),
      };
      const end = await runContainer(job, queue, request, signal);
      // Something outside may have killed the scheduler, so the job fails only if that happens twice.
      if (end.kind !== 'scheduler-died' || attempt > 1) {
        const failure = diagnose(job.log, end, sandbox.stack.files);
        if (failure && lackedSpace(sandbox, workspace, failure)) throw cannotStore(workspace, 'the disk is full');
        if (!job.log.listening) throw schedulerWillNotStart(sandbox, job.log, end);
        return { ...job, failure };
      }
    } catch (error) {
      await workspace.remove();
      throw error;
    }
    await workspace.remove();
  }
}

function fillInputs(sandbox: Sandbox, workspace: Workspace, queue: QueueKind, request: PrintRequest): void {
  const { ppdFile, documentFile, documentName, options, persona } = request;
  try {
    mkdirSync(join(workspace.inputs, INPUT.documents));
    copyFileSync(ppdFile, join(workspace.inputs, queue.input), constants.COPYFILE_FICLONE);
    if (documentFile)
      copyFileSync(documentFile, join(workspace.inputs, INPUT.documents, documentName), constants.COPYFILE_FICLONE);
    const clockSpeedup = persona?.haste ?? persona?.clockSpeedup;
    const script = jobScript(sandbox.stack, workspace.paths, queue, {
      document: documentFile && documentName,
      options,
      clockSpeedup,
    });
    writeFileSync(join(workspace.inputs, INPUT.script), script);
    writeSchedulerFiles(sandbox.stack, workspace);
  } catch (error) {
    throw cannotStore(workspace, error);
  }
}

async function runContainer(
  job: PrintedJob,
  queue: QueueKind,
  request: PrintRequest,
  signal?: AbortSignal,
): Promise<JobEnd> {
  const { workspace, log } = job;
  const { timeoutSeconds, maxOutputBytes, persona } = request;
  const cut = new AbortController();
  const cutOff = (what: string) => cut.abort({ kind: 'limit', what } satisfies JobEnd);
  let storeError: unknown;
  let received = 0;
  const undo: (() => unknown)[] = [];
  try {
    const logFile = openSync(job.logFile, 'w');
    undo.push(() => closeSync(logFile));
    const socket = socketPath(workspace.inputs, INPUT.socket);
    undo.push(socket.release);
    const printer = await queue.startPrinter(
      {
        directory: workspace.folder,
        listen: { path: socket.path },
        persona,
        onData(chunk) {
          received += chunk.length;
          if (received > maxOutputBytes) cutOff(`the output passed ${maxOutputBytes / 2 ** 20} MB; see --max-output`);
        },
      },
      {
        printerFile: join(workspace.inputs, queue.input),
        onRefusal: (why) => cut.abort({ kind: 'refused', why } satisfies JobEnd),
      },
    );
    undo.push(() => printer.close());
    signal?.throwIfAborted();
    const container = workspace.start(['/bin/sh', `${workspace.paths.inputs}/${INPUT.script}`], request.trace);
    undo.push(container.stop);
    const clock = new FilterClock(container.process.pid, log);
    undo.push(() => (job.filterSeconds = clock.stop()));
    const onLog = (text: string) => {
      try {
        writeFileSync(logFile, text);
      } catch (error) {
        storeError = error;
      }
    };
    const end = await watchJob(container, {
      log,
      awaitsPpd: queue.generatesPpd,
      timeoutSeconds,
      onLog,
      cut: cut.signal,
      signal,
    });
    if (end.kind === 'concluded') job.banners = await readBanners(container, log);
    const hasPpd = queue.generatesPpd && log.hasPpd && (end.kind === 'concluded' || end.kind === 'refused');
    const ppd = hasPpd
      ? await readContainerFile(container, `${workspace.paths.serverRoot}/ppd/${QUEUE}.ppd`)
      : undefined;
    if (ppd) writeFileSync((job.generatedPpdFile = join(workspace.folder, 'generated.ppd')), ppd);
    await container.stop();
    const jobs = await printer.capture();
    const [output, ...others] = jobs;
    storeError ??= jobs.find(({ outcome }) => outcome === 'write-failed')?.error;
    if (storeError) throw cannotStore(workspace, storeError);
    job.size = jobs.reduce((sum, { size }) => sum + size, 0);
    if (output) job.outputFile = output.file;
    else writeFileSync(job.outputFile, '');
    const lost = persona && output?.outcome === 'dropped' && end.kind === 'concluded';
    if (output && (lost || output.outcome === 'hung-up')) return { kind: 'dropped', size: output.size, after: end };
    if (!output || end.kind !== 'concluded') return end;
    // With `*cupsSingleFile`, a banner and the document each get a connection of their own.
    if (jobs.length > Math.max(1, log.files.length))
      return { kind: 'limit', what: 'the printer got more than one job' };
    if (printer.writeOutput) {
      if (!ppd) return { kind: 'client-failed', step: 'lpadmin', words: 'the generated PPD cannot be read' };
      job.outputFile = await printer.writeOutput(jobs, ppd);
      return end;
    }
    for (const { file } of others)
      await pipeline(createReadStream(file), createWriteStream(job.outputFile, { flags: 'a' }));
    return end;
  } finally {
    for (const step of undo.reverse()) await step();
  }
}

/** Only without a container do CUPS and filters write to this disk. A container has a tmpfs of fixed size. */
function lackedSpace({ runtime }: Sandbox, { folder }: Workspace, { message }: Failure): boolean {
  if (runtime.name !== 'none') return false;
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize < 2 ** 20 || message.includes('No space left on device');
}

function cannotStore(workspace: Workspace, error: unknown): SetupError {
  return new SetupError(
    `Cannot fill ${workspace.folder}: ${messageOf(error)}. Free some space, or set TMPDIR to another disk.`,
  );
}

function schedulerWillNotStart({ stack, runtime }: Sandbox, log: JobLog, end: JobEnd): SetupError {
  const words =
    log.schedulerErrors.slice(-5).join(' | ') || (end.kind === 'timeout' ? `not within ${end.seconds} s` : 'it ended');
  return new SetupError(`cupsd did not start on ${stack.name} under ${runtime.name}: ${words}\nRun: ppdproof doctor`);
}
