import { constants, copyFileSync, mkdirSync, statfsSync, writeFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Failure } from '../model/case.js';
import { DEFAULT_TIMEOUT } from '../model/defaults.js';
import type { PrinterFile } from '../model/printer-file.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Workspace } from '../stack/workspace.js';
import { SetupError } from '../system/setup-error.js';
import { diagnose, type JobEnd } from './diagnose.js';
import { JobLog } from './job-log.js';
import { INPUT, jobScript } from './job-script.js';
import { cannotStore, type PrintedJob, type PrintRequest } from './printed-job.js';
import type { QueueKind } from './queue-kind.js';
import { QUEUE_KINDS } from './queue-kinds.js';
import { runContainer } from './run-container.js';
import { writeSchedulerFiles } from './scheduler-files.js';

/** Prints one document on one PPD, through a new cupsd. */
export async function printJob(sandbox: Sandbox, request: PrintRequest, signal?: AbortSignal): Promise<PrintedJob> {
  const queue = QUEUE_KINDS[request.printer.kind];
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
  const { printer, documentFile, documentName, options, persona } = request;
  try {
    mkdirSync(join(workspace.inputs, INPUT.documents));
    copyFileSync(printer.path, join(workspace.inputs, queue.input), constants.COPYFILE_FICLONE);
    if (documentFile)
      copyFileSync(documentFile, join(workspace.inputs, INPUT.documents, documentName), constants.COPYFILE_FICLONE);
    // `haste` is the older name, which a program's own persona may still use.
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

/** Only without a container do CUPS and filters write to this disk. A container has a tmpfs of fixed size. */
function lackedSpace({ runtime }: Sandbox, { folder }: Workspace, { message }: Failure): boolean {
  if (runtime.name !== 'none') return false;
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize < 2 ** 20 || message.includes('No space left on device');
}

function schedulerWillNotStart({ stack, runtime }: Sandbox, log: JobLog, end: JobEnd): SetupError {
  const words =
    log.schedulerErrors.slice(-5).join(' | ') || (end.kind === 'timeout' ? `not within ${end.seconds} s` : 'it ended');
  return new SetupError(`cupsd did not start on ${stack.name} under ${runtime.name}: ${words}\nRun: ppdproof doctor`);
}

/** The file of the PPD that the stack makes of a printer's attributes. Undefined if it makes none. */
export async function generatePpd(
  sandbox: Sandbox,
  printer: PrinterFile,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const limits = { timeoutSeconds: DEFAULT_TIMEOUT, maxOutputBytes: 0 };
  const request = { printer, documentName: '', options: [], ...limits };
  const { generatedPpdFile, workspace } = await printJob(sandbox, request, signal);
  try {
    if (!generatedPpdFile) return undefined;
    const file = join(await sandbox.scratch.folder('generated'), 'generated.ppd');
    await copyFile(generatedPpdFile, file);
    return file;
  } finally {
    await workspace.remove();
  }
}
