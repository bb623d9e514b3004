import { constants } from 'node:os';
import { basename } from 'node:path';
import type { Failure } from '../model/case.js';
import type { FileTree } from '../stack/file-tree.js';
import { LINK_STATICALLY } from '../stack/sanitizers.js';
import type { FileTrace } from '../stack/tracers/file-trace.js';
import { plural } from '../system/text/printable.js';
import { blame } from './blame.js';
import { filterErrors } from './filter-errors.js';
import type { Ending, JobLog } from './job-log.js';
import type { ClientStep } from './job-script.js';
import { hasCrlf, missingPart } from './missing-filter.js';

/** Why the harness stopped watching a job. */
export type JobEnd =
  | { kind: 'concluded' }
  | { kind: 'client-failed'; step: ClientStep; words: string }
  | { kind: 'timeout'; seconds: number }
  | { kind: 'limit'; what: string }
  | { kind: 'refused'; why: string }
  | { kind: 'dropped'; size: number; after: JobEnd }
  | { kind: 'scheduler-died'; status: number };

const { SIGABRT } = constants.signals;
const RUNTIME_DOES_NOT_LOAD = /lib[a-z]+san\.so\.\d+(: cannot open shared object|\)$)/;
const RUNTIME_NOT_FIRST = 'ASan runtime does not come first';

/** What went wrong with a job, whatever state CUPS gave it; the first that applies in the order of the reasons. */
export function diagnose(log: JobLog, end: JobEnd, files?: FileTree): Failure | undefined {
  if (end.kind === 'dropped') {
    const later = diagnose(log, end.after, files);
    const outcome = later ? `then ${later.message}` : 'CUPS called the job completed all the same';
    return {
      reason: later?.reason === 'timeout' ? 'timeout' : 'rejected',
      message: `the printer dropped the connection after ${plural(end.size, 'byte')}; ${outcome}`,
    };
  }
  // A filter that fails leaves the printer with a damaged document.
  if (end.kind === 'refused')
    return failedStage(log, files) ?? { reason: 'rejected', message: `the printer refused the job: ${end.why}` };
  if (end.kind === 'client-failed') {
    const reason = end.step === 'lpadmin' ? 'invalid-ppd' : 'rejected';
    return { reason, message: end.words };
  }
  if (end.kind === 'scheduler-died') {
    const reason = log.stages.length > 0 ? 'filter-failed' : 'rejected';
    return { reason, message: `cupsd ended with status ${end.status} on this job, twice` };
  }
  const missing = missingPart(log, files);
  const advice =
    missing && log.messages.some(({ text }) => RUNTIME_DOES_NOT_LOAD.test(text)) ? `. ${LINK_STATICALLY}` : '';
  if (missing) return { reason: 'missing-filter', message: missing + advice };
  return sanitizerFailure(log) ?? failedStage(log, files) ?? limitFailure(log, end) ?? notCompleted(log);
}

/** A sanitizer aborts after its report. If a wrapper discards the report and the status, only a trace shows that. */
export function hiddenAbort({ crashes }: FileTrace, sanitized: readonly string[] = []): Failure | undefined {
  const crash = crashes.find(({ program, signal }) => signal === SIGABRT && sanitized.includes(program));
  if (!crash) return undefined;
  const advice = "to see the sanitizer's report, let its standard error reach CUPS";
  return { reason: 'filter-failed', message: `${crash.program} aborted, and its caller hid that; ${advice}` };
}

export function describeEnding(ending: Ending | undefined): string {
  if (!ending) return 'never ended';
  if (ending.kind === 'ok') return 'ended well';
  if (ending.kind === 'status') return `stopped with status ${ending.status}`;
  const name = Object.entries(constants.signals).find(([, number]) => number === ending.signal)?.[0];
  return `was killed by signal ${ending.signal}${name ? ` (${name})` : ''}`;
}

/** A sanitizer's message fails the job whatever the exit statuses are, since a wrapper may hide them. */
function sanitizerFailure(log: JobLog): Failure | undefined {
  const { description, program } = log.sanitizerReport;
  if (description) {
    const aborted = log.filters.find(({ ending }) => ending?.kind === 'signal' && ending.signal === SIGABRT);
    return { reason: 'filter-failed', message: `${program ?? basename(aborted?.path ?? 'a filter')} ${description}` };
  }
  if (!log.messages.some(({ text }) => text.includes(RUNTIME_NOT_FIRST))) return undefined;
  const advice = 'Install it with --overlay, and let a wrapper that sets ASAN_OPTIONS keep the value that it is given';
  return {
    reason: 'filter-failed',
    message: `a program built with AddressSanitizer did not start under libfaketime. ${advice}`,
  };
}

function failedStage(log: JobLog, files: FileTree | undefined): Failure | undefined {
  const blamed = blame(log);
  if (!blamed) return undefined;
  const [first, ...others] = blamed.stages.map(({ path, ending }) => `${basename(path)} ${describeEnding(ending)}`);
  const crlf = hasCrlf(blamed.stages[0], files) ? ['the script has CRLF line ends; convert them to LF'] : [];
  const words = [...blamed.words, ...crlf].join(' | ');
  const also = others.length > 0 ? ` (also: ${others.join(', ')})` : '';
  return { reason: 'filter-failed', message: `${first}${words && `: ${words}`}${also}` };
}

function limitFailure(log: JobLog, end: JobEnd): Failure | undefined {
  if (end.kind === 'limit') return { reason: 'output-limit', message: end.what };
  if (end.kind !== 'timeout') return undefined;
  const running = log.filters.filter(({ ending }) => !ending).map(({ path }) => basename(path));
  const where = running.length > 0 ? `; still running: ${running.join(', ')}` : '';
  const errors = filterErrors(log.messages).map((text) => ` | ${text}`);
  return { reason: 'timeout', message: `the job did not end within ${end.seconds} s${where}${errors.join('')}` };
}

function notCompleted(log: JobLog): Failure | undefined {
  const unended = log.stages.find(({ ending }) => !ending);
  if (log.conclusion?.startsWith('Job completed') && log.stages.length > 0 && !unended) return undefined;
  const words = [log.conclusion, unended && `${basename(unended.path)} never ended`, ...filterErrors(log.messages)];
  return { reason: log.stages.length > 0 ? 'filter-failed' : 'rejected', message: words.filter(Boolean).join(' | ') };
}
