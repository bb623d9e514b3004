import type { Viewer } from '../decode/viewer.js';
import { severity, type Change, type Verdict } from '../model/change.js';
import { withoutVolatileParts } from '../system/text/volatile-text.js';
import { diffFiles } from './diff-files.js';
import { IDENTICAL, type Difference } from './difference.js';
import { splitDriverless, withQueueChanges } from './driverless.js';
import { pairFiles } from './job-files.js';
import { haveSameRaster } from './same-raster.js';
import type { SideCase } from './side.js';
import { Stages } from './stages.js';
import { toChange } from './to-change.js';

export interface Explanation {
  change: Change;
  /** The difference whose pages a report shows. */
  shown: Difference;
}

/** What changed between two prints of one case, and in which filter. */
export async function explain(before: SideCase, after: SideCase, view: Viewer): Promise<Explanation> {
  const samePipeline = before.filters.join() === after.filters.join();
  const stages = new Stages(before, after, view);
  if (before.failure || after.failure) return explainFailure(before, after, samePipeline ? stages : undefined);
  if (before.digest === after.digest) return noChange();

  const [old, fresh] = [await before.output(before.filters.length), await after.output(after.filters.length)];
  if (!old || !fresh) return explanation(described('unknown', 'the outputs differ, and a dump lacks its file'));
  const [oldQueue, newQueue] = [await splitDriverless(before, old), await splitDriverless(after, fresh)];
  if (oldQueue && newQueue) {
    const { change, shown } = await explain(oldQueue.documents, newQueue.documents, view);
    return { change: withQueueChanges(change, oldQueue, newQueue), shown };
  }
  if (!samePipeline) {
    const difference = await diffFiles(old, fresh, view, () =>
      haveSameRaster([before, before.filters.length], [after, after.filters.length], view),
    );
    const words = [...difference.words, `the filters were ${before.filters.join(' → ')}`];
    const stage = after.filters.find((name, at) => name !== before.filters[at]) ?? before.filters[after.filters.length];
    const { change, shown } = explanation({ ...difference, words }, stage);
    return { change: { ...change, filtersBefore: before.filters }, shown };
  }

  const { filters } = after;
  const final = (await stages.inPipeline(filters.length)) ?? IDENTICAL;
  const files = await pairFiles(before, after);
  if (files) return explainFiles(final, files, view);
  const judged = final.opaque ? await judgeByEarlierStage(final, stages, filters) : { difference: final };
  const number = judged.number ?? (await stageAtFault(judged.difference.verdict, stages, filters.length));
  const isSerious = severity(judged.difference.verdict) > severity('rendering');
  const input = number && isSerious ? await stages.inputAtFault(number) : undefined;
  return explanation(judged.difference, input ?? (number ? filters[number - 1] : undefined), judged.by);
}

/**
 * For a job with banners: the file that changed most names the stage. It is judged itself if the whole cannot be decoded,
 * or if only its own raster shows that its dots must not differ.
 */
async function explainFiles(whole: Difference, files: [SideCase, SideCase][], view: Viewer): Promise<Explanation> {
  let worst = noChange();
  for (const [before, after] of files) {
    const each = await explain(before, after, view);
    if (severity(each.change.verdict) > severity(worst.change.verdict)) worst = each;
  }
  const isWorse = worst.change.verdict === 'content' && severity(whole.verdict) < severity('content');
  return isWorse || (whole.opaque && worst.change.verdict !== 'identical')
    ? worst
    : explanation(whole, worst.change.stage);
}

function explanation(difference: Difference, stage?: string, judgedBy?: string): Explanation {
  return { change: { ...toChange(difference, { stage }), judgedBy }, shown: difference };
}

function described(verdict: Verdict, words: string, summary = words): Difference {
  return { ...IDENTICAL, verdict, words: [words], summary };
}

export function noChange(): Explanation {
  return explanation(IDENTICAL);
}

export function unknownChange(words: string): Explanation {
  return explanation(described('unknown', words));
}

async function explainFailure(before: SideCase, after: SideCase, stages: Stages | undefined): Promise<Explanation> {
  // A failure's message names the likeliest cause first.
  const place = (failure: SideCase['failure'], name: string) => failure?.message.indexOf(name) ?? 0;
  const blamed = ({ failure, filters }: SideCase) =>
    filters
      .filter((name) => failure?.message.includes(name))
      .sort((a, b) => place(failure, a) - place(failure, b) || b.length - a.length)[0];
  if (before.failure && after.failure && before.failure.reason !== after.failure.reason) {
    const words = `it fails in another way: ${before.failure.reason} → ${after.failure.reason}: ${after.failure.message}`;
    return explanation(described('unknown', words, 'it fails in another way'), blamed(after));
  }
  if (before.failure && after.failure)
    return explanation(described('identical', `it fails on both sides: ${after.failure.message}`));
  if (!after.failure)
    return explanation(
      described('fixed', `it prints now; before: ${before.failure?.message}`, 'it prints now'),
      blamed(before),
    );
  const { reason, message } = after.failure;
  let stage = blamed(after);
  // A filter may fail only because an earlier one gave it bad data.
  for (let number = after.filters.indexOf(stage ?? ''); stages && number > 0; number--) {
    if (severity((await stages.inIsolation(number))?.verdict ?? 'identical') > severity('rendering'))
      stage = after.filters[number - 1];
  }
  return explanation(
    described(
      'broken',
      `${reason}: ${message}`,
      withoutVolatileParts(message)
        .replace(/ \(also: .*| \| .*/, '')
        .replace(/\b\d{3,}\b/g, 'N'),
    ),
    stage,
  );
}

/** The stage whose own change is as severe as the whole; failing that, the first of the worst. */
async function stageAtFault(verdict: Verdict, stages: Stages, count: number): Promise<number | undefined> {
  if (severity(verdict) <= severity('rendering')) return firstToDiffer(verdict, stages, count);
  let worst: { number?: number; severity: number } = { severity: 0 };
  for (let number = 1; number <= count; number++) {
    const isLast = number === count;
    // Two dumps cannot be given the same input; there, the first stage at which the change shows is taken.
    const difference = (await stages.inIsolation(number)) ?? (await stages.inPipeline(number));
    if (!difference) return undefined;
    const own = severity(difference.verdict);
    if (own > worst.severity || (isLast && own >= severity(verdict) && (await stages.inIsolation(number))))
      worst = { number, severity: own };
  }
  return worst.number;
}

/** A harmless change is not worth running filters again for, or decoding a raster. */
async function firstToDiffer(verdict: Verdict, stages: Stages, count: number): Promise<number | undefined> {
  for (let number = 1; number < count; number++) {
    const differs = await stages.outputsDiffer(number);
    if (differs === undefined) return undefined;
    // The first filter writes a PDF, whose version strings may be all that differs in it.
    if (differs && (number > 1 || severity((await stages.inPipeline(number))?.verdict ?? verdict) >= severity(verdict)))
      return number;
  }
  return count;
}

interface Judged {
  difference: Difference;
  number?: number;
  by?: string;
}

/** For output that cannot be decoded. An earlier stage can show it to be harmless only if every later filter is shown to be unchanged. */
async function judgeByEarlierStage(final: Difference, stages: Stages, filters: string[]): Promise<Judged> {
  const last = filters.length;
  const drawing = await stages.drawingInIsolation(last);
  const input = drawing && (await stages.inPipeline(last - 1));
  if (drawing && input && severity(input.verdict) <= severity('rendering')) {
    const note = `the data cannot be decoded; ${filters.at(-1)} encodes ready-drawn pages as before, so the drawing of each side's Ghostscript was judged`;
    return { difference: inPlaceOf(final, drawing, true, note), by: 'Ghostscript', number: last };
  }

  let changed: number | undefined;
  let proven = true;
  for (let number = filters.length - 1; number >= 0; number--) {
    const later = await stages.inIsolation(number + 1);
    if (!later) proven = false;
    else if (severity(later.verdict) > severity('metadata')) changed = number + 1;
    const earlier = number > 0 ? await stages.inPipeline(number) : undefined;
    if (!earlier) break;
    if (earlier.verdict === 'unknown') continue;

    const by = filters[number - 1] ?? '';
    const cleared = proven && changed === undefined && earlier.verdict !== 'identical';
    const caveat = cleared
      ? 'the later filters are unchanged'
      : changed
        ? `${filters[changed - 1]} itself changed`
        : 'the later filters could not be tried';
    const note = `the output of ${by} ${earlier.verdict === 'identical' ? 'is the same' : 'was judged in place of the undecodable one'}, and ${caveat}`;
    const difference = inPlaceOf(final, earlier, cleared, note);
    const isEarlier = difference.verdict === earlier.verdict && difference.summary === earlier.summary;
    return { difference, by, number: isEarlier ? await stageAtFault(earlier.verdict, stages, number) : changed };
  }
  return { difference: final, number: changed };
}

/** Joins undecodable output with a stand-in for it. The verdict is at least `unknown`, unless the stand-in `cleared` it. */
function inPlaceOf(final: Difference, standIn: Difference, cleared: boolean, note: string): Difference {
  const standing = cleared && final.settings.length === 0 ? 'identical' : final.verdict;
  const [leading, other] = severity(standIn.verdict) > severity(standing) ? [standIn, final] : [final, standIn];
  return {
    ...standIn,
    exact: undefined,
    verdict: leading.verdict,
    summary: leading.summary,
    words: [...leading.words, ...(standing === 'identical' ? [] : other.words), note],
    settings: [...final.settings, ...standIn.settings],
    metadata: [...final.metadata, ...standIn.metadata],
  };
}
