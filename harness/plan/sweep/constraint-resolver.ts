import type { Constraint, Ppd } from '../../ppd/index.js';
import type { JobOptions } from '../../model/job-options.js';
import { jobMarks } from './job-marks.js';
import { otherChoices, type Trait, type OptionVariant } from './variants.js';

export interface SweptJob {
  variants: OptionVariant[];
  /** The installable options that its variants need. */
  installed: JobOptions;
}

const INCOMPATIBLE_TRAITS: { traits: [Trait, Trait]; why: string }[] = [
  { traits: ['finest', 'large'], why: 'too many dots' },
  { traits: ['finest', 'copies'], why: 'too many dots' },
  { traits: ['two-sided', 'uncollated'], why: 'filters may collate these, to keep a page off its own back' },
];

/** How many sets of options to try for one variant in one job. Constraints can chain without end. */
const MAX_TRIES = 40;

export function optionsOf({ variants, installed }: SweptJob): JobOptions {
  return Object.fromEntries(
    [...variants.map(({ options }) => options), installed].flatMap((each) => Object.entries(each)),
  );
}

/** Adds variants to jobs without breaking a constraint that the default job satisfies. */
export class ConstraintResolver {
  readonly #tolerated: Set<Constraint>;

  constructor(
    private readonly ppd: Ppd,
    private readonly fixed: JobOptions,
  ) {
    this.#tolerated = new Set(jobMarks(ppd, fixed).conflicts());
  }

  /** The job with the variant and the hardware that it needs. `companions` may be added too, to replace a conflicting default. */
  add(job: SweptJob, variant: OptionVariant, companions: readonly OptionVariant[] = []): SweptJob | undefined {
    const queue = joined(job, variant);
    // Breadth first, so that the fewest additions win.
    for (const [tries, each] of queue.entries()) {
      if (tries === MAX_TRIES) break;
      const options = { ...optionsOf(each), ...this.fixed };
      const conflicts = jobMarks(this.ppd, options).conflicts();
      const resolutions = conflicts
        .filter((conflict) => !this.#tolerated.has(conflict))
        .map((conflict) => this.#resolutions(each, options, conflict, companions));
      const [fewest] = resolutions.sort((a, b) => a.length - b.length);
      if (!fewest) return each;
      queue.push(...fewest);
    }
    return undefined;
  }

  #resolutions(
    job: SweptJob,
    options: JobOptions,
    { terms }: Constraint,
    companions: readonly OptionVariant[],
  ): SweptJob[] {
    const given = new Set(Object.keys(options).map((name) => this.ppd.option(name)));
    const unset = terms
      .flatMap(({ option }) => this.ppd.option(option.replace(/^PageRegion$/i, 'PageSize')) ?? [])
      .filter((option) => !given.has(option));
    const installations = unset
      .filter(({ installable }) => installable)
      .flatMap((option) => otherChoices(option).map(({ value }) => ({ ...job.installed, [option.keyword]: value })));
    return [
      ...installations.map((installed) => ({ ...job, installed })),
      ...companions
        .filter((variant) => unset.some(({ keyword }) => keyword === variant.keyword))
        .flatMap((variant) => joined(job, variant)),
    ];
  }
}

function joined(job: SweptJob, variant: OptionVariant): SweptJob[] {
  const variants = [...job.variants, variant];
  const allTraits = variants.flatMap(({ traits }) => traits);
  const clashes =
    job.variants.some(({ axis }) => axis === variant.axis) ||
    INCOMPATIBLE_TRAITS.some(({ traits }) => traits.every((trait) => allTraits.includes(trait)));
  return clashes ? [] : [{ ...job, variants }];
}
