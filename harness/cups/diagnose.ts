import { constants } from 'node:os';
import { basename } from 'node:path';
import { plural } from '../system/printable.js';
import { filterErrors, lastUnusualWords } from './filter-errors.js';
import type { Ending, JobLog, Stage } from './job-log.js';
import type { ClientStep } from './job-script.js';

/** Why the harness stopped watching a job. */
export type JobEnd =
  | { kind: 'concluded' }
  | { kind: 'client-failed'; step: ClientStep; words: string }
  | { kind: 'timeout'; seconds: number }
  | { kind: 'limit'; what: string }
  | { kind: 'dropped'; size: number; after: JobEnd }
  | { kind: 'scheduler-died'; status: number };

export interface PrintFailure {
  reason: 'invalid-ppd' | 'rejected' | 'missing-filter' | 'filter-failed' | 'timeout' | 'output-limit';
  message: string;
}

/** cups-exec, which starts each filter, ends with 100 plus errno when it cannot. */
const EXEC_FOUND_NO_FILE = 102;
const MISSING = /File "(.+?)" not available: (.*)|"(.+?)" (is not a file|has insecure permissions.*)/;

/** What went wrong with a job, whatever state CUPS gave it; the first that applies in the order of the reasons. */
export function diagnose(log: JobLog, end: JobEnd): PrintFailure | undefined {
  if (end.kind === 'dropped') {
    const coped = diagnose(log, end.after);
    const sequel = coped ? `then ${coped.message}` : 'CUPS called the job completed all the same';
    return {
      reason: coped?.reason === 'timeout' ? 'timeout' : 'rejected',
      message: `the printer dropped the connection after ${plural(end.size, 'byte')}; ${sequel}`,
    };
  }
  if (end.kind === 'client-failed') {
    const reason = end.step === 'lpadmin' ? 'invalid-ppd' : 'rejected';
    return { reason, message: end.words };
  }
  if (end.kind === 'scheduler-died') {
    const reason = log.stages.length > 0 ? 'filter-failed' : 'rejected';
    return { reason, message: `cupsd ended with status ${end.status} on this job, twice` };
  }
  return missingFilter(log) ?? failedStage(log) ?? cutShort(log, end) ?? notCompleted(log);
}

export function describeEnding(ending: Ending | undefined): string {
  if (!ending) return 'never ended';
  if (ending.kind === 'ok') return 'ended well';
  if (ending.kind === 'status') return `stopped with status ${ending.status}`;
  const name = Object.entries(constants.signals).find(([, number]) => number === ending.signal)?.[0];
  return `was killed by signal ${ending.signal}${name ? ` (${name})` : ''}`;
}

function missingFilter(log: JobLog): PrintFailure | undefined {
  const unstarted = log.messages.find(({ level, text }) => level === 'E' && text.startsWith('Unable to start filter'));
  if (unstarted && !log.stages.some(({ role }) => role === 'backend')) {
    const name = /"(.*)"/.exec(unstarted.text)?.[1] ?? '';
    const found = [...log.messages.map(({ text }) => text), ...log.complaints].map((text) => MISSING.exec(text));
    const [, path, why, otherPath, otherWhy] = found.find((match) => match?.[0].includes(name)) ?? [];
    const detail = (path ?? otherPath) ? `: ${path ?? otherPath}: ${why ?? otherWhy}` : '';
    return { reason: 'missing-filter', message: `the stack cannot run the filter ${basename(name)}${detail}` };
  }
  const unrun = log.filters.find(({ ending }) => ending?.kind === 'status' && ending.status === EXEC_FOUND_NO_FILE);
  if (!unrun || !log.messages.some(({ text }) => text.startsWith('execv failed'))) return undefined;
  return { reason: 'missing-filter', message: `the stack lacks the interpreter or loader of ${basename(unrun.path)}` };
}

// One failure drags its neighbours along, by a broken pipe or a cut input; the first to end is the likeliest cause.
function failedStage(log: JobLog): PrintFailure | undefined {
  const isPipe = ({ ending }: Stage) =>
    Number(ending?.kind === 'signal' && ending.signal === constants.signals.SIGPIPE);
  const failed = log.stages
    .filter(({ ending }) => ending && ending.kind !== 'ok')
    .sort((a, b) => isPipe(a) - isPipe(b) || (a.endedAs ?? 0) - (b.endedAs ?? 0));
  const [first, ...others] = failed.map(({ path, ending }) => `${basename(path)} ${describeEnding(ending)}`);
  if (!first) return undefined;
  const errors = filterErrors(log.messages);
  const words = (errors.length > 0 ? errors : lastUnusualWords(log.messages)).join(' | ');
  const also = others.length > 0 ? ` (also: ${others.join(', ')})` : '';
  return { reason: 'filter-failed', message: `${first}${words && `: ${words}`}${also}` };
}

function cutShort(log: JobLog, end: JobEnd): PrintFailure | undefined {
  if (end.kind === 'limit') return { reason: 'output-limit', message: end.what };
  if (end.kind !== 'timeout') return undefined;
  const running = log.filters.filter(({ ending }) => !ending).map(({ path }) => basename(path));
  const where = running.length > 0 ? `; still running: ${running.join(', ')}` : '';
  const errors = filterErrors(log.messages).map((text) => ` | ${text}`);
  return { reason: 'timeout', message: `the job did not end within ${end.seconds} s${where}${errors.join('')}` };
}

function notCompleted(log: JobLog): PrintFailure | undefined {
  const unended = log.stages.find(({ ending }) => !ending);
  if (log.conclusion?.startsWith('Job completed') && log.stages.length > 0 && !unended) return undefined;
  const words = [log.conclusion, unended && `${basename(unended.path)} never ended`, ...filterErrors(log.messages)];
  return { reason: log.stages.length > 0 ? 'filter-failed' : 'rejected', message: words.filter(Boolean).join(' | ') };
}
