import type { Range } from '../system/byte-range.js';
import { EJL, UEL, type ByteReader } from './byte-reader.js';
import { COMMON_EQUIVALENCES } from './equivalences.js';
import type { JobBuilder } from './job-builder.js';
import { decodeText, escapeBytes } from './setting-text.js';

const MAX_LINE = 4096;
const [MIN_PADDING, MAX_PADDING] = [64, 1 << 16];
const LINE_START = /^@(PJL|EJL)\b/;

const CLOSING = /\x1b%-12345X(?:\x1b%-12345X|@PJL[^\n\x1b]*(?=[\n\x1b]|$)|[\r\n])*$/;

const COMMENT = /^@[PE]JL (COMMENT|CO)\b/i;
/** Makers pass settings in comments: assignments, Canon's CANPJL, Xerox's job tickets and HP's accounting. */
const READ_BY_PRINTER = /=|CANPJL|\bSET\b|\bXRX|\bOID_|<\/?[a-z?][^@>]*>|\bUsername:|[\0-\x08\x0a-\x1f]/i;
const VERSION = /(?<=\b(?:version|ghostscript|hplip|build)\b[^\d;,]{0,12})\d[\w.+~-]*/gi;

/** Kyocera's own commands, which may precede any page language. */
const PRESCRIBE = /^!R!([^\x1b]*?EXIT);(\s*)/;

const DERIVED = /^@PJL SET (IMAGELEN|DOTCOUNT) *=/i;

/** The bytes that a line's setting is sure to hold. It may lose an equals sign, or spell a high byte as a backslash would. */
const RECORDED = /[^=\\\x80-\xff]+/g;
/** Epson's printers leave their packet mode at a fixed string, which has these lines. */
const FIXED_LINE = /^@EJL( +1284\.4)?$/;

/** The names of the settings that were not yet recorded when snapshots had format 1. */
export const WRAPPERS_UNKNOWN_TO_FORMAT_1 = /^(comment outside [PE]JL|place of @PJL .*)$/i;

const JOB_NAME = /^@(?:PJL (?:JOB +NAME|(?:SET +)?JOBNAME)|EJL JI +(?:.* )?DOCUMENT) *= *"([^"]*)"/i;
const ENTER = /^@(?:PJL +ENTER +LANGUAGE|EJL +EN(?:TER)? +LA(?:NGUAGE)?) *= *(\S+)/i;
const ASSIGNMENT = /^([^="]*?) *= *(.*)$/s;

/** Reads PJL and EJL up to the next page language. Returns the language that they entered, if any. */
export function readWrapper(input: ByteReader, job: JobBuilder): string | undefined {
  /** The wrapper that a printer is sure to be reading. */
  let open: string | undefined;
  for (let inside = false; ; inside = true) {
    const [start, wasOpen] = [input.position, open];
    open = undefined;
    if (input.startsWith(UEL)) {
      input.position += UEL.length;
      open = 'PJL';
      job.languages.push('PJL');
      job.setting('ESC %-12345X (exit language)');
      continue;
    }
    if (input.startsWith(EJL)) {
      input.position += 2;
      open = 'EJL';
      job.setting('ESC 01 (enter EJL)');
      continue;
    }
    if (skipPadding(input, job)) continue;
    const head = input.peek(MAX_LINE).toString('latin1');
    const prescribe = PRESCRIBE.exec(head);
    if (prescribe) {
      input.position += prescribe[0].length;
      job.languages.push('PRESCRIBE');
      for (const command of (prescribe[1] ?? '').split(';')) {
        const [, name = '', value = ''] = /^\s*([A-Za-z]*)(.*)$/s.exec(command) ?? [];
        job.setting(`!R! ${name}`, decodeText(value));
      }
      if (prescribe[2]) job.setting('white space after PRESCRIBE', escapeBytes(prescribe[2]));
      continue;
    }
    // A printer leaves PJL at the first byte that starts no PJL line, so white space around the lines is a setting.
    const gap = /^[\r\n \t\0]+(?=@PJL|@EJL|\x1b%-12345X|\x1b\x01@EJL|$)/.exec(head);
    if (gap && (inside || gap[0].length < head.length)) {
      input.position += gap[0].length;
      if (/^\0+$/.test(gap[0])) job.setting('padding', gap[0].length);
      else job.setting('white space outside a command', escapeBytes(gap[0]));
      continue;
    }
    const wrapper = LINE_START.exec(head)?.[1];
    if (!wrapper) return undefined;
    const raw = /^[^\n\x1b]*\n?/.exec(head)?.[0] ?? '';
    input.position += raw.length;
    job.languages.push(wrapper);
    const line = decodeText(raw.replace(/(?<![ \t])[ \t]*\r?\n?$/, ''));
    recordLine(line, job, { start, end: input.position });
    if (wrapper === wasOpen) open = wrapper;
    else if (COMMENT.test(line)) job.setting(`comment outside ${wrapper}`);
    for (const { 0: part, index } of FIXED_LINE.test(line) ? [] : raw.matchAll(RECORDED))
      job.account(COMMON_EQUIVALENCES.wrapperLines, start + index, start + index + part.length);
    if (!raw.endsWith('\n')) job.setting(`${wrapper} line without a line feed`);
    const entered = ENTER.exec(line)?.[1];
    if (entered) return entered.toUpperCase();
  }
}

/** Where the PJL lines that close the job start, or else its size. That is after the current position, which stays. */
export function closingWrapperOffset(input: ByteReader): number {
  const start = input.position;
  const tailStart = (input.position = Math.max(start + 1, input.size - MAX_LINE));
  const closing = CLOSING.exec(input.peek(MAX_LINE).toString('latin1'));
  input.position = start;
  return closing ? tailStart + closing.index : input.size;
}

/** Drivers send thousands of NULs to end whatever an earlier job left open. */
function skipPadding(input: ByteReader, job: JobBuilder): boolean {
  const length = input.peekByte() === 0 ? input.peek(MAX_PADDING).findIndex((byte) => byte !== 0) : 0;
  if (length < MIN_PADDING) return false;
  input.position += length;
  job.setting('padding', length);
  return true;
}

function recordLine(line: string, job: JobBuilder, range: Range): void {
  job.documentName ??= JOB_NAME.exec(line)?.[1];
  const isComment = COMMENT.test(line);
  const kept = isComment ? line.replace(VERSION, '(version)') : line;
  if (isComment && !READ_BY_PRINTER.test(line)) return job.metadata(...splitCommand(line), range);
  if (kept !== line) job.metadata(...splitCommand(line), range);
  const [command, rest] = splitCommand(kept);
  const [, spelt = command, value = rest] = ASSIGNMENT.exec(kept) ?? [];
  const name = spelt.replace(/[ \t]+/g, ' ');
  if (!DERIVED.test(line)) return job.setting(name, value);
  job.derived(name, value, range);
  job.setting(`place of ${name}`);
}

function splitCommand(line: string): [command: string, rest: string] {
  const [, command = line, rest = ''] = /^(\S+(?: +\S+)?) *(.*)$/s.exec(line) ?? [];
  return [command, rest];
}
