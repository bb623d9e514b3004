import { constants } from 'node:os';
import { filterErrors, lastUnusualLines } from './filter-errors.js';
import type { JobLog, Stage } from './job-log.js';

const { SIGPIPE } = constants.signals;
/** What a stage logs when the next stage has exited. */
const BROKEN_PIPE = /broken ?pipe|\b(EPIPE|SIGPIPE)\b|\bsignal 13\b|^Exception ignored .*stdout/i;
/** What Ghostscript goes on to log then. */
const AFTER_BROKEN_PIPE =
  /Page drawing error|Could not draw this page|Output may be incorrect|\bioerror\b|Unrecoverable error|Unable to open the initial device/;
/** gstoraster exits with 0 after this broken pipe, so the line explains no stage's failure. */
const RASTER_PIPE = /^Unable to open raster stream/;
/** What a stage logs when the one before it gave it nothing. */
const NO_INPUT = /\bno pages (were )?found|\b(input|file) is empty|\bempty (print |input )?file/i;

export interface Blame {
  /** The stages that failed, the likeliest cause first. */
  stages: [Stage, ...Stage[]];
  /** The log lines that most likely explain the first stage's failure. */
  words: string[];
}

/** One failure makes adjacent stages fail too, by a broken pipe or truncated input. Log lines do not name their stage. */
export function blame(log: JobLog): Blame | undefined {
  const failed = log.stages.filter(({ ending }) => ending && ending.kind !== 'ok');
  const logs = (pattern: RegExp) => log.messages.some(({ text }) => pattern.test(text));
  // A writer that ignores SIGPIPE ends with a status, and cupsd may log that before the end of its reader.
  const writer =
    failed.length > 1 && logs(BROKEN_PIPE) && !logs(NO_INPUT) && !logs(RASTER_PIPE) ? failed[0] : undefined;
  const lostReader = (stage: Stage) => endedByPipe(stage) || (stage === writer && stage.ending?.kind === 'status');
  const [first, ...others] = failed.toSorted(
    (a, b) => Number(lostReader(a)) - Number(lostReader(b)) || (a.endedAs ?? 0) - (b.endedAs ?? 0),
  );
  return first && { stages: [first, ...others], words: errorLinesOf(first, failed, log) };
}

/** A shell reports a child's signal as 128 plus its number. */
function endedByPipe({ ending }: Stage): boolean {
  return ending?.kind === 'signal'
    ? ending.signal === SIGPIPE
    : ending?.kind === 'status' && ending.status === 128 + SIGPIPE;
}

function errorLinesOf(stage: Stage, failed: Stage[], { stages, messages }: JobLog): string[] {
  const place = stages.indexOf(stage);
  const readerEndedFirst = (stages[place + 1]?.endedAs ?? Infinity) < (stage.endedAs ?? 0);
  const ownsPipe = stage === failed[0] && stage.ending?.kind === 'status' && (place === 0 || readerEndedFirst);
  const pipeBrokeAt = ownsPipe ? -1 : messages.findIndex(({ text }) => BROKEN_PIPE.test(text));
  const own = messages.filter(({ text }, index) => {
    if (stage !== failed.at(-1) && NO_INPUT.test(text)) return false;
    return pipeBrokeAt < 0 || index < pipeBrokeAt || !(BROKEN_PIPE.test(text) || AFTER_BROKEN_PIPE.test(text));
  });
  const errors = filterErrors(own);
  return errors.length > 0 ? errors : lastUnusualLines(own);
}
