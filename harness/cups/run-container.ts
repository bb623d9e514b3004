import { closeSync, createReadStream, createWriteStream, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Persona } from '../../fake-printer/index.js';
import { socketPath } from '../system/scratch.js';
import { readBanners } from './banners.js';
import { readContainerFile } from './container-file.js';
import type { JobEnd } from './diagnose.js';
import { FilterClock } from './filter-clock.js';
import { INPUT } from './job-script.js';
import { QUEUE } from './pinning.js';
import { cannotStore, type PrintedJob, type PrintRequest } from './printed-job.js';
import type { QueueKind, RunningPrinter } from './queue-kind.js';
import { watchJob } from './watch-job.js';

/** Runs a job's container with its printer, and fills in `job`. Returns why it ended. */
export async function runContainer(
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
    if (storeError) throw cannotStore(workspace, storeError);
    return await collectOutput(job, printer, { end, ppd, persona });
  } finally {
    for (const step of undo.reverse()) await step();
  }
}

async function collectOutput(
  job: PrintedJob,
  printer: RunningPrinter,
  { end, ppd, persona }: { end: JobEnd; ppd?: Buffer; persona?: Persona },
): Promise<JobEnd> {
  const jobs = await printer.capture();
  const [output, ...others] = jobs;
  const storeError = jobs.find(({ outcome }) => outcome === 'write-failed')?.error;
  if (storeError) throw cannotStore(job.workspace, storeError);
  job.size = jobs.reduce((sum, { size }) => sum + size, 0);
  if (output) job.outputFile = output.file;
  else writeFileSync(job.outputFile, '');
  const lost = persona && output?.outcome === 'dropped' && end.kind === 'concluded';
  if (output && (lost || output.outcome === 'hung-up')) return { kind: 'dropped', size: output.size, after: end };
  if (!output || end.kind !== 'concluded') return end;
  // With `*cupsSingleFile`, a banner and the document each get a connection of their own.
  if (jobs.length > Math.max(1, job.log.files.length))
    return { kind: 'limit', what: 'the printer got more than one job' };
  if (printer.writeOutput) {
    if (!ppd) return { kind: 'client-failed', step: 'lpadmin', words: 'the generated PPD cannot be read' };
    job.outputFile = await printer.writeOutput(jobs, ppd);
    return end;
  }
  for (const { file } of others)
    await pipeline(createReadStream(file), createWriteStream(job.outputFile, { flags: 'a' }));
  return end;
}
