import { SanitizerReport } from './sanitizer-report.js';

export type Ending = { kind: 'ok' } | { kind: 'status'; status: number } | { kind: 'signal'; signal: number };

/** A filter or the backend, as the scheduler started it. */
export interface Stage {
  role: 'filter' | 'backend';
  path: string;
  pid: number;
  ending?: Ending;
  /** 0 for the stage that ended first. */
  endedAs?: number;
}

/** One of a job's files, with the filters that it went through. A job with banners has up to three. */
export interface JobFile {
  argv: string[];
  envp: string[];
  filters: Stage[];
}

export function isBanner({ envp }: JobFile): boolean {
  return envp.includes('CUPS_FILETYPE=job-sheet');
}

export interface LogMessage {
  /** CUPS's letter: E for an error, W, I, D and so on. */
  level: string;
  text: string;
}

const LINE = /^([A-Zd]) \[[^\]]*\] (\[Job 1\] )?(.*)$/s;
const STARTED = /^Started (filter|backend) (.*) \(PID (\d+)\)$/;
const ENDED = /^PID (\d+) \((.*?)\) (exited with no errors|stopped with status|crashed on signal|.* signal) ?(\d*)/;
// A filter cannot forge this line, because cupsd escapes the quotes in what filters log.
const VECTOR = /^(argv|envp)\[(\d+)\]="(.*)"$/s;
const JOB_EVENT = /^Discarding unused job-(completed|stopped|state-changed) event/;
const FINAL_MESSAGE =
  /^(Job (completed|canceled|stopped|aborted|held|will be)|(Stopping|Aborting) job|Printer stopped)/;
/** Filters log their arguments, which hold the user's text. */
const ECHOED_INPUT = /^(argv|envp)\[/;
const PPD_READY = /^(Printer \S+ is now available|Copied PPD file successfully)/;
const PPD_FAILED =
  /^\w+: ((?:PPD creation failed|Unable to (?:connect|read generated PPD|create PPD)|Bad device URI).*)/;
const KEPT_MESSAGES = 2000;
const REPORT = /^(STATE|PAGE): *(.*)$/s;
/** The backends report these for every job. */
const BACKEND_STATE = /^[+-](connecting-to-device|cups-waiting-for-job-completed|none)$/;
const KEPT_REPORTS = 200;
const MAX_REPORT_LENGTH = 200;

/** What the scheduler's debug log says about its one job, read a line at a time. */
export class JobLog {
  listening = false;
  /** The queue has its PPD. */
  hasPpd = false;
  /** Why cupsd could not generate the PPD. */
  ppdError?: string;
  /** The scheduler's final message about the job. */
  conclusion?: string;
  readonly stages: Stage[] = [];
  /** The job's files for which a filter was started, in the order of printing. */
  readonly files: JobFile[] = [];
  /** The latest of the job's other messages. The log does not say which stage wrote each. */
  readonly messages: LogMessage[] = [];
  /** The first errors outside the job, and what came on standard error that is no log line. */
  readonly schedulerErrors: string[] = [];
  /** The first `STATE:` messages, such as `+media-empty`, without the backend's routine ones. */
  readonly states: string[] = [];
  /** The first `PAGE:` messages, such as `1 1` or `total 2`. */
  readonly pages: string[] = [];
  readonly sanitizerReport = new SanitizerReport();
  private afterJobEvent = false;
  /** The file whose arguments are being logged, until its first stage starts. */
  private nextFile?: JobFile;

  read(line: string): void {
    const [, level = 'E', inJob, text = line] = LINE.exec(line) ?? [];
    if (inJob) this.readJobLine(level, text);
    else if (text.startsWith('Listening to ')) this.listening = true;
    else if (PPD_READY.test(text)) this.hasPpd = true;
    else if ('XACE'.includes(level) && this.schedulerErrors.length < 50)
      this.schedulerErrors.push(unescapeLogged(text));
    if (!inJob && level === 'E') this.ppdError ??= PPD_FAILED.exec(unescapeLogged(text))?.[1];
    this.afterJobEvent = !inJob && JOB_EVENT.test(text);
  }

  get filters(): Stage[] {
    return this.stages.filter(({ role }) => role === 'filter');
  }

  // A filter can write any text into the log, but not at level I, and not outside its job.
  private readJobLine(level: string, text: string): void {
    const started = level === 'I' && STARTED.exec(text);
    const vector = VECTOR.exec(text);
    if (vector && text.startsWith('argv[0]')) this.nextFile = { argv: [], envp: [], filters: [] };
    if (started) {
      const [, role, path = '', pid] = started;
      this.addStage({ role: role as Stage['role'], path: unescapeLogged(path), pid: Number(pid) });
    } else if (vector && this.nextFile) {
      this.nextFile[vector[1] as 'argv' | 'envp'][Number(vector[2])] = unescapeLogged(vector[3] ?? '');
    } else if (FINAL_MESSAGE.test(text) && (level === 'I' || (level === 'E' && this.afterJobEvent))) {
      // lp cancels a job whose document was refused, and then says why.
      if (this.stages.length > 0 || !text.startsWith('Job canceled by')) this.conclusion ??= unescapeLogged(text);
    } else if (!this.readEnding(text)) {
      this.readReport(text);
      const message = { level, text: unescapeLogged(text) };
      this.messages.push(message);
      if (!ECHOED_INPUT.test(text)) this.sanitizerReport.read(message.text);
      if (this.messages.length > 2 * KEPT_MESSAGES) this.forgetOldMessages();
    }
  }

  private addStage(stage: Stage): void {
    this.stages.push(stage);
    if (stage.role === 'filter') {
      if (this.nextFile) this.files.push(this.nextFile);
      this.files.at(-1)?.filters.push(stage);
    }
    this.nextFile = undefined;
  }

  private readReport(text: string): void {
    const [, kind, words = ''] = REPORT.exec(text) ?? [];
    // With no filter before it, the backend counts the file as a page.
    if (!kind || (kind === 'STATE' ? BACKEND_STATE.test(words) : this.filters.length === 0)) return;
    const reports = kind === 'STATE' ? this.states : this.pages;
    if (reports.length < KEPT_REPORTS) reports.push(unescapeLogged(words).trim().slice(0, MAX_REPORT_LENGTH));
  }

  private readEnding(text: string): boolean {
    const [, pid, path = '', how = '', number] = ENDED.exec(text) ?? [];
    const stage = pid && this.stages.find((each) => each.pid === Number(pid) && each.path === unescapeLogged(path));
    if (!stage) return false;
    // No later line clears a failure, in case a filter forged one of the two.
    if (stage.ending && stage.ending.kind !== 'ok') return true;
    stage.endedAs ??= this.stages.filter(({ ending }) => ending).length;
    if (how.startsWith('exited')) stage.ending = { kind: 'ok' };
    else if (how.startsWith('stopped')) stage.ending = { kind: 'status', status: Number(number) };
    else stage.ending = { kind: 'signal', signal: Number(number) };
    return true;
  }

  private forgetOldMessages(): void {
    const old = this.messages.splice(0, KEPT_MESSAGES);
    this.messages.unshift(...old.filter(({ level }) => level === 'E').slice(0, 20));
  }
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

function unescapeLogged(text: string): string {
  return text.replace(/\\([0-3][0-7]{2}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
}
