import type { Constraint, Ppd } from '../../ppd/index.js';
import type { JobOptions } from '../../suite/job-options.js';
import { jobMarks } from './job-marks.js';
import { otherChoices, type Trait, type Wish } from './wishes.js';

export interface Job {
  wishes: Wish[];
  /** The installable options that its wishes need. */
  installed: JobOptions;
}

const APART: { traits: [Trait, Trait]; why: string }[] = [
  { traits: ['finest', 'large'], why: 'too many dots' },
  { traits: ['finest', 'copies'], why: 'too many dots' },
  { traits: ['two-sided', 'uncollated'], why: 'filters may collate these, to keep a page off its own back' },
];

/** How many sets of options to try for one wish in one job. Constraints can chain without end. */
const MOST_TRIES = 40;

export function optionsOf({ wishes, installed }: Job): JobOptions {
  return Object.fromEntries(
    [...wishes.map(({ options }) => options), installed].flatMap((each) => Object.entries(each)),
  );
}

/** Adds wishes to jobs without breaking a constraint that the default job keeps. */
export class JobFitter {
  readonly #tolerated: Set<Constraint>;

  constructor(
    private readonly ppd: Ppd,
    private readonly fixed: JobOptions,
  ) {
    this.#tolerated = new Set(jobMarks(ppd, fixed).conflicts());
  }

  /** The job with the wish and the hardware that it needs. `companions` may join it, to move a default out of its way. */
  add(job: Job, wish: Wish, companions: readonly Wish[] = []): Job | undefined {
    const queue = joined(job, wish);
    // Breadth first, so that the fewest additions win.
    for (const [tries, each] of queue.entries()) {
      if (tries === MOST_TRIES) break;
      const options = { ...optionsOf(each), ...this.fixed };
      const conflicts = jobMarks(this.ppd, options).conflicts();
      const remedies = conflicts
        .filter((conflict) => !this.#tolerated.has(conflict))
        .map((conflict) => this.#remedies(each, options, conflict, companions));
      const [fewest] = remedies.sort((a, b) => a.length - b.length);
      if (!fewest) return each;
      queue.push(...fewest);
    }
    return undefined;
  }

  #remedies(job: Job, options: JobOptions, { terms }: Constraint, companions: readonly Wish[]): Job[] {
    const given = new Set(Object.keys(options).map((name) => this.ppd.option(name)));
    const free = terms
      .flatMap(({ option }) => this.ppd.option(option.replace(/^PageRegion$/i, 'PageSize')) ?? [])
      .filter((option) => !given.has(option));
    const fitted = free
      .filter(({ installable }) => installable)
      .flatMap((option) => otherChoices(option).map(({ value }) => ({ ...job.installed, [option.keyword]: value })));
    return [
      ...fitted.map((installed) => ({ ...job, installed })),
      ...companions
        .filter((wish) => free.some(({ keyword }) => keyword === wish.keyword))
        .flatMap((wish) => joined(job, wish)),
    ];
  }
}

function joined(job: Job, wish: Wish): Job[] {
  const wishes = [...job.wishes, wish];
  const held = wishes.flatMap(({ traits }) => traits);
  const clashes =
    job.wishes.some(({ axis }) => axis === wish.axis) ||
    APART.some(({ traits }) => traits.every((trait) => held.includes(trait)));
  return clashes ? [] : [{ ...job, wishes }];
}
