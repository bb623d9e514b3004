import { EJL, UEL, type ByteReader } from './byte-reader.js';
import type { JobBuilder } from './job-builder.js';

const LONGEST_LINE = 4096;
const [SHORTEST_PADDING, LONGEST_PADDING] = [64, 1 << 16];
const LINE_START = /^@(PJL|EJL)\b/;

/** Lines that only label the job. Anything else in a wrapper is a setting. */
const LABELS: { line: RegExp; why: string }[] = [
  { line: /^@[PE]JL (COMMENT|CO)\b(?!.*(=|CANPJL|\bSET\b))/i, why: 'a comment, unless a maker passes a setting in it' },
  { line: /^@[PE]JL (COMMENT|CO)\b.*\b(version|ghostscript|hplip|build)\b/i, why: "the driver's version" },
];

/** Kyocera's own commands, which may stand before any page language. */
const PRESCRIBE = /^!R![^\x1b]*?EXIT;\s*/;

/** These follow from the picture. They are no settings, yet count for the body, so they cannot differ unseen. */
const DERIVED = /^@PJL SET (IMAGELEN|DOTCOUNT) *=/i;

const JOB_NAME = /^@(?:PJL (?:JOB +NAME|(?:SET +)?JOBNAME)|EJL JI +(?:.* )?DOCUMENT) *= *"([^"]*)"/i;
const ENTER = /^@(?:PJL +ENTER +LANGUAGE|EJL +EN(?:TER)? +LA(?:NGUAGE)?) *= *(\S+)/i;
const ASSIGNMENT = /^([^="]*?) *= *(.*)$/s;

/** Reads PJL and EJL up to the next page language, and gives the language that they entered, if any. */
export function readWrapper(input: ByteReader, job: JobBuilder): string | undefined {
  for (let inside = false; ; inside = true) {
    const start = input.position;
    if (input.startsWith(UEL)) {
      input.position += UEL.length;
      job.languages.push('PJL');
      job.setting('ESC %-12345X (exit language)');
      continue;
    }
    if (input.startsWith(EJL)) {
      input.position += 2;
      job.setting('ESC 01 (enter EJL)');
      continue;
    }
    if (skipPadding(input, job)) continue;
    const head = input.peek(LONGEST_LINE).toString('latin1');
    const prescribe = PRESCRIBE.exec(head);
    if (prescribe) {
      input.position += prescribe[0].length;
      job.languages.push('PRESCRIBE');
      for (const [, command, value] of prescribe[0].matchAll(/([A-Z]+)([^;]*);/g)) job.setting(`!R! ${command}`, value);
      continue;
    }
    // Line ends and padding before and between the lines of a wrapper, or after its last one.
    const gap = /^[\r\n \t\0]+(?=@PJL|@EJL|\x1b%-12345X|\x1b\x01@EJL|$)/.exec(head);
    if (gap && (inside || gap[0].length < head.length)) {
      input.position += gap[0].length;
      if (gap[0].includes('\0')) job.setting('padding', gap[0].length);
      continue;
    }
    const wrapper = LINE_START.exec(head)?.[1];
    if (!wrapper) return undefined;
    const raw = /^[^\n\x1b]*\n?/.exec(head)?.[0] ?? '';
    input.position += raw.length;
    job.languages.push(wrapper);
    const line = Buffer.from(raw, 'latin1').toString().trim();
    recordLine(line, job, { start, end: input.position });
    const entered = ENTER.exec(line)?.[1];
    if (entered) return entered.toUpperCase();
  }
}

/** Drivers send thousands of NULs to end whatever an earlier job left open. */
function skipPadding(input: ByteReader, job: JobBuilder): boolean {
  const length = input.peekByte() === 0 ? input.peek(LONGEST_PADDING).findIndex((byte) => byte !== 0) : 0;
  if (length < SHORTEST_PADDING) return false;
  input.position += length;
  job.setting('padding', length);
  return true;
}

function recordLine(line: string, job: JobBuilder, range: { start: number; end: number }): void {
  job.documentName ??= JOB_NAME.exec(line)?.[1];
  const [, command = line, rest = ''] = /^(\S+(?: +\S+)?) *(.*)$/s.exec(line) ?? [];
  if (LABELS.some((label) => label.line.test(line))) return job.metadata(command, rest, range);
  if (DERIVED.test(line)) return;
  const [, name = command, value = rest] = ASSIGNMENT.exec(line) ?? [];
  job.setting(name.replace(/\s+/g, ' '), value);
}
