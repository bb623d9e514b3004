import type { Ppd } from '../../ppd/index.js';
import type { JobOptions } from '../../suite/job-options.js';
import { JobFitter, optionsOf, type Job } from './job-fitter.js';
import { settledAxes, wishesFor, type Axis, type Wish } from './wishes.js';

const MOST_JOBS = 64;
const EMPTY: Job = { wishes: [], installed: {} };
/** One page shows all that these do. */
const SEEN_ON_ONE_PAGE: Axis[] = ['colour', 'resolution', 'tray', 'media'];

/** The options of the jobs to print beside the default one. Each is meant to be added to `fixed`, and leaves it alone. */
export function sweepOptions(ppd: Ppd, document: { pages: number }, fixed: JobOptions): JobOptions[] {
  const fitter = new JobFitter(ppd, fixed);
  const wanted = wishesFor(ppd, document.pages, fixed);
  const companions = wanted.flat();
  const jobs: Job[] = [];
  for (const alternatives of wanted) {
    for (const wish of alternatives) if (place(jobs, wish, fitter, companions)) break;
  }
  const settled = settledAxes(ppd, fixed);
  const mayShorten = document.pages >= 3 && !(['range', 'duplex', 'copies'] as const).some((axis) => settled.has(axis));
  return jobs.map((job) =>
    mayShorten && job.wishes.every(({ axis }) => SEEN_ON_ONE_PAGE.includes(axis))
      ? { ...optionsOf(job), 'page-ranges': '1' }
      : optionsOf(job),
  );
}

/** Puts the wish in the first job that can take it, or else in a new one. */
function place(jobs: Job[], wish: Wish, fitter: JobFitter, companions: readonly Wish[]): boolean {
  if (jobs.some(({ wishes }) => wishes.includes(wish))) return true;
  // Turning and scaling are easiest to judge on the default paper.
  const reluctance = ({ wishes }: Job) => Number(wish.axis === 'layout' && wishes.some(({ axis }) => axis === 'size'));
  const places = [...jobs.entries()].sort(([, a], [, b]) => reluctance(a) - reluctance(b));
  if (jobs.length < MOST_JOBS) places.push([jobs.length, EMPTY]);
  for (const [index, job] of places) {
    const grown = fitter.add(job, wish, job === EMPTY ? companions : []);
    if (!grown) continue;
    jobs[index] = grown;
    return true;
  }
  return false;
}
