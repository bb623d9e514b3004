import type { Container } from '../stack/runtimes/runtime.js';
import type { JobEnd } from './diagnose.js';
import type { JobLog } from './job-log.js';
import { CLIENT_FAILED, QUEUE_ADDED, type ClientStep } from './job-script.js';

export interface Watch {
  log: JobLog;
  /** The script waits until cupsd has made the PPD. */
  awaitsPpd?: boolean;
  timeoutSeconds: number;
  /** Receives the log in blocks of whole lines, without the routine ones. */
  onLog(text: string): void;
  /** Aborted with a JobEnd for a reason, to end the job from outside. */
  cut: AbortSignal;
  signal?: AbortSignal;
}

const MAX_LOG_BYTES = 64 * 2 ** 20;
const MAX_LINE = 1 << 16;
/** Two lines for each 8 KB of output, and the scheduler's client requests. */
const ROUTINE_LINE =
  /^D \[[^\]]*\] (\[Job 1\] (Read|Wrote) \d+ bytes of print|\[Client \d|cupsd[A-Z]|Report:|Discarding unused (job-progress|printer))/;

/** Reads a container's log until its job ends. Later lines are ignored. */
export async function watchJob(container: Container, watch: Watch): Promise<JobEnd> {
  const { log, timeoutSeconds: seconds, cut, signal } = watch;
  const { stdin, stdout, stderr } = container.process;
  const over = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<JobEnd>((resolve, reject) => {
      const finish = (end: JobEnd) => {
        over.abort();
        resolve(end);
      };
      timer = setTimeout(() => finish({ kind: 'timeout', seconds }), seconds * 1000);
      cut.addEventListener('abort', () => finish(cut.reason as JobEnd), { signal: over.signal });
      signal?.addEventListener('abort', () => reject(signal.reason), { signal: over.signal });
      container.ended.then((status) => {
        const { excess } = container;
        finish(excess ? { kind: 'limit', what: `the job ${excess}` } : { kind: 'scheduler-died', status });
      }, reject);

      let clientOutput = '';
      stdout.setEncoding('utf8').on('data', (text: string) => {
        clientOutput = (clientOutput + text).slice(-MAX_LINE);
        const failed = CLIENT_FAILED.exec(clientOutput);
        if (failed)
          finish({ kind: 'client-failed', step: failed[1] as ClientStep, words: clientMessage(clientOutput) });
        else if (clientOutput.includes(`${QUEUE_ADDED}\n`)) finish({ kind: 'concluded' });
      });

      let partial = '';
      let logged = 0;
      stderr.setEncoding('utf8').on('data', (text: string) => {
        if (over.signal.aborted) return;
        const lines = (partial + text).split('\n');
        partial = lines.pop()?.slice(0, MAX_LINE) ?? '';
        const kept = lines.filter((line) => !ROUTINE_LINE.test(line));
        const { listening: wasListening, hasPpd: hadPpd } = log;
        for (const line of kept) log.read(line);
        if (log.listening && !wasListening) stdin.write('\n');
        if (watch.awaitsPpd && log.hasPpd && !hadPpd) stdin.write('\n');
        const block = kept.map((line) => `${line}\n`).join('');
        if (block) watch.onLog(block);
        logged += block.length;
        if (log.conclusion) finish({ kind: 'concluded' });
        else if (watch.awaitsPpd && log.ppdError)
          finish({ kind: 'client-failed', step: 'lpadmin', words: log.ppdError });
        else if (logged > MAX_LOG_BYTES)
          finish({ kind: 'limit', what: `the job logged more than ${MAX_LOG_BYTES / 2 ** 20} MB` });
      });
    });
  } finally {
    over.abort();
    clearTimeout(timer);
  }
}

function clientMessage(clientOutput: string): string {
  const lines = clientOutput.split('\n').filter((line) => line && !/are deprecated and will stop/.test(line));
  const own = lines.filter((line) => !CLIENT_FAILED.test(line));
  return (own.length > 0 ? own : lines)
    .join(' | ')
    .replace(/ ?"\/[^"]*\/inputs\/[^"]*"| "\/run\/ppdproof\/[^"]*"/g, '');
}
