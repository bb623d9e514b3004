import type { Change, Verdict } from '../model/change.js';
import type { Viewer } from '../pdl/viewer.js';
import { withoutVolatileParts } from '../system/volatile-text.js';
import { diffFiles } from './diff-files.js';
import { IDENTICAL, rank, type Difference } from './difference.js';
import { pairFiles } from './job-files.js';
import type { Printed } from './side.js';
import { Stages } from './stages.js';

export interface Explanation {
  change: Change;
  /** That which has the pages to show. */
  shown: Difference;
}

/** What changed between two prints of one case, and in which filter. */
export async function explain(before: Printed, after: Printed, view: Viewer): Promise<Explanation> {
  const samePipeline = before.filters.join() === after.filters.join();
  const stages = new Stages(before, after, view);
  if (before.failure || after.failure) return explainFailure(before, after, samePipeline ? stages : undefined);
  if (before.digest === after.digest) return noChange();

  const [old, fresh] = [await before.output(before.filters.length), await after.output(after.filters.length)];
  if (!old || !fresh) return explanation(told('unknown', 'the outputs differ, and a dump lacks its file'));
  if (!samePipeline) {
    const difference = await diffFiles(old, fresh, view);
    const words = [...difference.words, `the filters were ${before.filters.join(' → ')}`];
    const stage = after.filters.find((name, at) => name !== before.filters[at]) ?? before.filters[after.filters.length];
    const { change, shown } = explanation({ ...difference, words }, stage);
    return { change: { ...change, filtersBefore: before.filters }, shown };
  }

  const { filters } = after;
  const final = (await stages.asTheyRan(filters.length)) ?? IDENTICAL;
  const files = await pairFiles(before, after);
  if (files) return explainFiles(final, files, view);
  const judged = final.opaque ? await judgeByEarlierStage(final, stages, filters) : { difference: final };
  const number = judged.number ?? (await stageAtFault(judged.difference.verdict, stages, filters.length));
  const isSerious = rank(judged.difference.verdict) > rank('rendering');
  const input = number && isSerious ? await stages.inputAtFault(number) : undefined;
  return explanation(judged.difference, input ?? (number ? filters[number - 1] : undefined), judged.by);
}

/** For a job with banners: the file that changed most names the stage, and is judged if the whole cannot be decoded. */
async function explainFiles(whole: Difference, files: [Printed, Printed][], view: Viewer): Promise<Explanation> {
  let worst = noChange();
  for (const [before, after] of files) {
    const each = await explain(before, after, view);
    if (rank(each.change.verdict) > rank(worst.change.verdict)) worst = each;
  }
  return whole.opaque && worst.change.verdict !== 'identical' ? worst : explanation(whole, worst.change.stage);
}

function explanation(difference: Difference, stage?: string, judgedBy?: string): Explanation {
  const { verdict, words, gist, settings, metadata } = difference;
  // Harmless changes are one cause to review, whichever filter made them.
  const cause = stage && rank(verdict) > rank('rendering') && verdict !== 'fixed' ? `${stage}: ${gist}` : gist;
  return { change: { verdict, stage, words, cause, settings, metadata, judgedBy }, shown: difference };
}

function told(verdict: Verdict, words: string, gist = words): Difference {
  return { ...IDENTICAL, verdict, words: [words], gist };
}

export function noChange(): Explanation {
  return explanation(IDENTICAL);
}

export function unknownChange(words: string): Explanation {
  return explanation(told('unknown', words));
}

async function explainFailure(before: Printed, after: Printed, stages: Stages | undefined): Promise<Explanation> {
  // A failure's message names the likeliest cause first.
  const place = (failure: Printed['failure'], name: string) => failure?.message.indexOf(name) ?? 0;
  const blamed = ({ failure, filters }: Printed) =>
    filters
      .filter((name) => failure?.message.includes(name))
      .sort((a, b) => place(failure, a) - place(failure, b) || b.length - a.length)[0];
  if (before.failure && after.failure && before.failure.reason !== after.failure.reason) {
    const words = `it fails in another way: ${before.failure.reason} → ${after.failure.reason}: ${after.failure.message}`;
    return explanation(told('unknown', words, 'it fails in another way'), blamed(after));
  }
  if (before.failure && after.failure)
    return explanation(told('identical', `it fails on both sides: ${after.failure.message}`));
  if (!after.failure)
    return explanation(
      told('fixed', `it prints now; before: ${before.failure?.message}`, 'it prints now'),
      blamed(before),
    );
  const { reason, message } = after.failure;
  let stage = blamed(after);
  // A filter may fail only because an earlier one handed it rubbish.
  for (let number = after.filters.indexOf(stage ?? ''); stages && number > 0; number--) {
    if (rank((await stages.byItself(number))?.verdict ?? 'identical') > rank('rendering'))
      stage = after.filters[number - 1];
  }
  return explanation(
    told(
      'broken',
      `${reason}: ${message}`,
      withoutVolatileParts(message)
        .replace(/ \(also: .*| \| .*/, '')
        .replace(/\b\d{3,}\b/g, 'N'),
    ),
    stage,
  );
}

/** The stage whose own change is as bad as the whole; failing that, the first of the worst. */
async function stageAtFault(verdict: Verdict, stages: Stages, count: number): Promise<number | undefined> {
  if (rank(verdict) <= rank('rendering')) return firstToDiffer(verdict, stages, count);
  let worst: { number?: number; rank: number } = { rank: 0 };
  for (let number = 1; number <= count; number++) {
    const isLast = number === count;
    // Two dumps cannot be given the same input; there, the first stage at which the change shows is taken.
    const difference = (await stages.byItself(number)) ?? (await stages.asTheyRan(number));
    if (!difference) return undefined;
    const own = rank(difference.verdict);
    if (own > worst.rank || (isLast && own >= rank(verdict) && (await stages.byItself(number))))
      worst = { number, rank: own };
  }
  return worst.number;
}

/** A harmless change is not worth running filters again for, or decoding a raster. */
async function firstToDiffer(verdict: Verdict, stages: Stages, count: number): Promise<number | undefined> {
  for (let number = 1; number < count; number++) {
    const differs = await stages.outputsDiffer(number);
    if (differs === undefined) return undefined;
    // The first filter writes a PDF, whose version strings may be all that differs in it.
    if (differs && (number > 1 || rank((await stages.asTheyRan(number))?.verdict ?? verdict) >= rank(verdict)))
      return number;
  }
  return count;
}

interface Judged {
  difference: Difference;
  number?: number;
  by?: string;
}

/** For output that cannot be decoded. An earlier stage can clear it only if every later filter is shown to be unchanged. */
async function judgeByEarlierStage(final: Difference, stages: Stages, filters: string[]): Promise<Judged> {
  const last = filters.length;
  const drawing = await stages.drawingAlone(last);
  const input = drawing && (await stages.asTheyRan(last - 1));
  if (drawing && input && rank(input.verdict) <= rank('rendering')) {
    const note = `the data cannot be decoded; ${filters.at(-1)} encodes ready-drawn pages as before, so the drawing of each side's Ghostscript was judged`;
    return { difference: inPlaceOf(final, drawing, true, note), by: 'Ghostscript', number: last };
  }

  let changed: number | undefined;
  let proven = true;
  for (let number = filters.length - 1; number >= 0; number--) {
    const later = await stages.byItself(number + 1);
    if (!later) proven = false;
    else if (rank(later.verdict) > rank('metadata')) changed = number + 1;
    const earlier = number > 0 ? await stages.asTheyRan(number) : undefined;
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
    const isEarlier = difference.verdict === earlier.verdict && difference.gist === earlier.gist;
    return { difference, by, number: isEarlier ? await stageAtFault(earlier.verdict, stages, number) : changed };
  }
  return { difference: final, number: changed };
}

/** Joins what is known of undecodable output with what a stand-in for it shows. Unless `cleared`, it stays unknown at best. */
function inPlaceOf(final: Difference, standIn: Difference, cleared: boolean, note: string): Difference {
  const standing = cleared && final.settings.length === 0 ? 'identical' : final.verdict;
  const [leading, other] = rank(standIn.verdict) > rank(standing) ? [standIn, final] : [final, standIn];
  return {
    ...standIn,
    verdict: leading.verdict,
    gist: leading.gist,
    words: [...leading.words, ...(standing === 'identical' ? [] : other.words), note],
    settings: [...final.settings, ...standIn.settings],
    metadata: [...final.metadata, ...standIn.metadata],
  };
}
