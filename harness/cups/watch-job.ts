import type { Container } from '../stack/runtime.js';
import type { JobEnd } from './diagnose.js';
import type { JobLog } from './job-log.js';
import { CLIENT_FAILED, type ClientStep } from './job-script.js';

export interface Watch {
  log: JobLog;
  timeoutSeconds: number;
  /** Takes the lines that are worth keeping, some at a time. */
  onLog(text: string): void;
  /** Aborted with a JobEnd for a reason, to end the job from outside. */
  cut: AbortSignal;
  signal?: AbortSignal;
}

const MAX_LOG_BYTES = 64 * 2 ** 20;
const MAX_LINE = 1 << 16;
/** Two lines for each 8 KB of output, and the scheduler's talk with its clients. */
const CHATTER =
  /^D \[[^\]]*\] (\[Job 1\] (Read|Wrote) \d+ bytes of print|\[Client \d|cupsd[A-Z]|Report:|Discarding unused (job-progress|printer))/;

/** Follows a container's log until its job is over, one way or another. Nothing that is logged later counts. */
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
      container.ended.then(
        (status) =>
          finish(
            container.excess
              ? { kind: 'limit', what: `the job ${container.excess}` }
              : { kind: 'scheduler-died', status },
          ),
        reject,
      );

      let said = '';
      stdout.setEncoding('utf8').on('data', (text: string) => {
        said = (said + text).slice(-MAX_LINE);
        const failed = CLIENT_FAILED.exec(said);
        if (failed) finish({ kind: 'client-failed', step: failed[1] as ClientStep, words: clientWords(said) });
      });

      let partial = '';
      let logged = 0;
      stderr.setEncoding('utf8').on('data', (text: string) => {
        if (over.signal.aborted) return;
        const lines = (partial + text).split('\n');
        partial = lines.pop()?.slice(0, MAX_LINE) ?? '';
        const kept = lines.filter((line) => !CHATTER.test(line));
        const wasListening = log.listening;
        for (const line of kept) log.read(line);
        if (log.listening && !wasListening) stdin.write('\n');
        const block = kept.map((line) => `${line}\n`).join('');
        if (block) watch.onLog(block);
        logged += block.length;
        if (log.conclusion) finish({ kind: 'concluded' });
        else if (logged > MAX_LOG_BYTES)
          finish({ kind: 'limit', what: `the job logged more than ${MAX_LOG_BYTES / 2 ** 20} MB` });
      });
    });
  } finally {
    over.abort();
    clearTimeout(timer);
  }
}

function clientWords(said: string): string {
  const lines = said.split('\n').filter((line) => line && !/are deprecated and will stop/.test(line));
  const own = lines.filter((line) => !CLIENT_FAILED.test(line));
  return (own.length > 0 ? own : lines)
    .join(' | ')
    .replace(/ ?"\/[^"]*\/inputs\/[^"]*"| "\/run\/ppdproof\/[^"]*"/g, '');
}
