import { basename } from 'node:path';
import { SHARED_LIBRARY } from '../stack/sanitizers.js';

// No pattern starts at the beginning of a line, since another stage may have left its own line unterminated.
const HEADING = /==\d+==ERROR: (\w+Sanitizer:? .*)|WARNING: (\w+Sanitizer: .*) \(pid=\d+\)/;
const UNDEFINED_BEHAVIOR = /:\d+:\d+: runtime error: (.*)/;
const SUMMARY = /SUMMARY: (\w+Sanitizer: (?:\d+ byte\(s\) leaked|\S+))/;
const FRAME = /#(\d+) (?:0x[\da-f]+ +)?(?:in )?(.*)/;
const MODULE = /\((\/[^()]*)\+0x[\da-f]+\)/;
const STARTUP_FRAME = /^(__libc_start|_start\b)|\/libc\.so\.6\+/;
const SHOWN_FRAMES = 4;
const MAX_TEXT_LENGTH = 200;

/** The first report of a sanitizer in a program's messages, read a line at a time. */
export class SanitizerReport {
  /** The name of the program, if its stack trace gives it. */
  program?: string;
  private summary?: string;
  private readonly frames: string[] = [];
  private state: 'waiting' | 'first-stack' | 'later-stacks' | 'done' = 'waiting';

  /** What follows the program's name in a sentence. It leaves out addresses and values, so one fault gives one text. */
  get description(): string | undefined {
    if (!this.summary) return undefined;
    const frames = this.frames.filter((frame) => !STARTUP_FRAME.test(frame)).slice(0, SHOWN_FRAMES);
    return [`failed with ${this.summary}`, ...frames.map((frame, index) => `#${index} ${shortFrame(frame)}`)]
      .map((text) => text.slice(0, MAX_TEXT_LENGTH))
      .join(' | ');
  }

  read(line: string): void {
    if (this.state === 'done') return;
    const summary = SUMMARY.exec(line)?.[1];
    if (summary) {
      this.summary = summary.replace(/\d+ byte\(s\) leaked/, 'memory leak');
      this.state = 'done';
    } else if (this.state === 'waiting') this.readHeading(line);
    else if (this.state === 'first-stack') this.readFrame(line);
  }

  // A report that is cut short has no summary line, so its heading stands in.
  private readHeading(line: string): void {
    const [, error, warning] = HEADING.exec(line) ?? [];
    const undefinedBehavior = UNDEFINED_BEHAVIOR.exec(line)?.[1];
    this.summary =
      (error ?? warning)?.replace(/ on (unknown )?(address )?0x.*/, '') ??
      (undefinedBehavior && `UndefinedBehaviorSanitizer: ${undefinedBehavior}`);
    if (this.summary) this.state = 'first-stack';
  }

  private readFrame(line: string): void {
    const [, number, frame = ''] = FRAME.exec(line) ?? [];
    if (Number(number) === this.frames.length) {
      this.frames.push(frame);
      const module = MODULE.exec(frame)?.[1];
      if (module && !SHARED_LIBRARY.test(module)) this.program = basename(module);
    } else if (number === '0') this.state = 'later-stacks';
  }
}

/** Without folders, which depend on where the driver was built. */
function shortFrame(frame: string): string {
  return frame.replace(/ \(BuildId: \w+\)/, '').replace(/(?<=^|[ (])[^ ()]*\/(?=[^ /]+$)/, '');
}
