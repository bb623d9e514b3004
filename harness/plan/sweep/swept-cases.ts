import { loadPpd } from '../../corpus/load-ppd.js';
import { typeOfDocument } from '../../documents/types.js';
import type { CaseName } from '../../model/case.js';
import type { JobOptions } from '../../model/job-options.js';
import type { Ppd } from '../../ppd/index.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { ConstraintResolver, optionsOf, type SweptJob } from './constraint-resolver.js';
import { fixedAxes, variantsFor, type Axis, type OptionVariant } from './variants.js';

const MAX_JOBS = 64;
const EMPTY: SweptJob = { variants: [], installed: {} };
/** One page is enough to test these axes. */
const SEEN_ON_ONE_PAGE: Axis[] = ['colour', 'resolution', 'tray', 'media'];

/** The options of the jobs to print beside the default one. Each is meant to be added to `fixed`, and overrides none of it. */
export function sweepOptions(ppd: Ppd, document: { pages: number }, fixed: JobOptions): JobOptions[] {
  const resolver = new ConstraintResolver(ppd, fixed);
  const wanted = variantsFor(ppd, document.pages, fixed);
  const companions = wanted.flat();
  const jobs: SweptJob[] = [];
  for (const alternatives of wanted) {
    for (const variant of alternatives) if (place(jobs, variant, resolver, companions)) break;
  }
  const fixedByOptions = fixedAxes(ppd, fixed);
  const mayShorten =
    document.pages >= 3 && !(['range', 'duplex', 'copies'] as const).some((axis) => fixedByOptions.has(axis));
  return jobs.map((job) =>
    mayShorten && job.variants.every(({ axis }) => SEEN_ON_ONE_PAGE.includes(axis))
      ? { ...optionsOf(job), 'page-ranges': '1' }
      : optionsOf(job),
  );
}

/** Puts the variant in the first job that can take it, or else in a new one. */
function place(
  jobs: SweptJob[],
  variant: OptionVariant,
  resolver: ConstraintResolver,
  companions: readonly OptionVariant[],
): boolean {
  if (jobs.some(({ variants }) => variants.includes(variant))) return true;
  // Rotation and scaling are easiest to judge on the default paper.
  const penalty = ({ variants }: SweptJob) =>
    Number(variant.axis === 'layout' && variants.some(({ axis }) => axis === 'size'));
  const places = [...jobs.entries()].sort(([, a], [, b]) => penalty(a) - penalty(b));
  if (jobs.length < MAX_JOBS) places.push([jobs.length, EMPTY]);
  for (const [index, job] of places) {
    const extended = resolver.add(job, variant, job === EMPTY ? companions : []);
    if (!extended) continue;
    jobs[index] = extended;
    return true;
  }
  return false;
}

/** The cases that `--sweep` adds. They all print the document with the most pages, which can test the most options. */
export async function sweptCases(
  ppds: ReadonlyMap<string, string>,
  documents: ReadonlyMap<string, string>,
  fixed: JobOptions,
): Promise<CaseName[]> {
  const counted = await Promise.all(
    [...documents].map(async ([doc, file]) => ({ doc, pages: await countPages(doc, file) })),
  );
  const longest = counted.reduce((most, each) => (each.pages > most.pages ? each : most));
  return [...ppds].flatMap(([ppd, file]) =>
    optionsFor(file, longest, fixed).map((options) => ({ ppd, doc: longest.doc, options: { ...options, ...fixed } })),
  );
}

function optionsFor(file: string, document: { pages: number }, fixed: JobOptions): JobOptions[] {
  try {
    return sweepOptions(loadPpd(file), document, fixed);
  } catch (error) {
    // The PPD's plain case reports that it cannot be read.
    if (error instanceof SetupError) return [];
    throw error;
  }
}

async function countPages(name: string, file: string): Promise<number> {
  try {
    return (await (await typeOfDocument(name, file))?.countPages?.(file)) ?? 1;
  } catch (error) {
    throw new SetupError(`--sweep cannot count the pages of ${file}: ${messageOf(error)}. Give a readable PDF.`);
  }
}
