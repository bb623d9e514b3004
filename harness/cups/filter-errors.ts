import type { LogMessage } from './job-log.js';

/** Filters and renderers report much of what goes wrong without `ERROR:`, which leaves it among the debug lines. */
const LOOKS_LIKE_ERROR =
  /\berror\b|fatal|fail|can(?:'t|not|t)\b|could ?n[o']t|unable to|not (?:found|supported|installed)|no such file|unknown (?:device|option)|unsupported|invalid|illegal|denied|segmentation|abort|assert|exception|out of memory|no space|smashing|corrupt|^GPL Ghostscript [\d.]+: |exited with status [1-9]/i;

/** Lines that look like errors but do not give the cause. */
const NOT_THE_CAUSE: { text: RegExp; why: string }[] = [
  { text: /system bus|dbus|colord|Color Manager/i, why: 'a container has no D-Bus, and filters do without it' },
  {
    text: /^(Set job-printer-state-message|printer-state-\w+=|envp\[|argv\[|STATE:|ATTR:|Hint: Try)/,
    why: 'bookkeeping',
  },
  { text: /exited with no errors/, why: 'a filter reports on its own children' },
  { text: /command line:|^Starting renderer with|^(Found|Option|Setting option)\b/, why: 'echoes of settings' },
  {
    text: /^(Operand|Execution|Dictionary) stack|%interp_exit|^--dict|^Last OS error/,
    why: "Ghostscript's stack dump",
  },
  {
    text: /^(Possible error on renderer|Kid\d exit status|Process is dying)/,
    why: 'foomatic-rip says so of any failure',
  },
  { text: /^\S+ \(\S+ to \S+, cost \d+\)$|^pdftopdf: Last filter/, why: 'lists of filters, whatever their names' },
  { text: /^Fontconfig /, why: 'fontconfig finds its cache read-only, and goes on' },
  {
    text: /^perl: warning: (Setting locale|Please check that your locale|Falling back to)|^\s*(LANG|LANGUAGE|LC_[A-Z]+) = |^\s*are supported and installed on your system|warning: setlocale: /,
    why: "a stack lacks the job's locale, and Perl and bash do without it",
  },
  { text: /^Unknown (boolean )?option \S+\.$/, why: 'foomatic-rip is given all job attributes' },
];

const SHOWN = 3;

/** The log lines that most likely explain why a job failed, oldest first. */
export function filterErrors(messages: readonly LogMessage[]): string[] {
  const candidates = messages.filter(({ text }) => text.trim() && !NOT_THE_CAUSE.some((rule) => rule.text.test(text)));
  const declared = candidates.filter(({ level }) => 'XACE'.includes(level));
  const suspected = candidates.filter(({ level, text }) => !'XACE'.includes(level) && LOOKS_LIKE_ERROR.test(text));
  const chosen = new Set([
    ...distinct(declared).slice(0, SHOWN),
    ...distinct(suspected).slice(0, declared.length ? 1 : SHOWN),
  ]);
  return candidates.filter((message) => chosen.has(message)).map(({ text }) => quoted(text));
}

/** A fallback for when no line looks like an error: the last lines that a successful job would not log. */
export function lastUnusualLines(messages: readonly LogMessage[]): string[] {
  const routine =
    /^(pdftopdf|(Before|After) Cropping|PDF interactive|OUTFORMAT|Ghostscript |Looking up|Connect|backend\w+\(|PAGE:|PID \d|Waiting for|Print file sent|\/\S+=\/|Start rendering|Processing page|Rendering completed|Started |time-at-|job-sheets|\d+ filters|Applying|Auto-typing|Request file|Loading attr|Unloading)/;
  const unusual = messages.filter(
    ({ level, text }) => level !== 'I' && !routine.test(text) && !NOT_THE_CAUSE.some((rule) => rule.text.test(text)),
  );
  return unusual.slice(-2).map(({ text }) => quoted(text));
}

// All stages write to one pipe, so an unterminated line is followed by another stage's text.
function quoted(text: string): string {
  return text
    .replace(/(?<=\S)(DEBUG2?|INFO|STATE): .*/s, '')
    .trim()
    .slice(0, 300);
}

function distinct(messages: LogMessage[]): LogMessage[] {
  return messages.filter(({ text }, index) => messages.findIndex((other) => other.text === text) === index);
}
