import type { Ppd } from '../../ppd/index.js';
import type { JobOptions } from '../../model/job-options.js';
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
