import { basename } from 'node:path';
import { childrenOf, findInContainer, innermostId, readProcess, statusOf } from '../stack/runtimes/processes.js';
import type { JobLog } from './job-log.js';

const INTERVAL_MS = 100;
const TICKS_PER_SECOND = 100;
/** User and system time, its own and that of the children that it has waited for. */
const TIME_FIELDS = [14, 15, 16, 17];

/**
 * Measures the time of each filter of a job, including its child processes, by polling /proc.
 *
 * Filters start together and wait for each other, so elapsed time is meaningless. This counts processor time and
 * explicit sleeps. The time after the last poll is missed, so a figure is low by up to one interval.
 */
export class FilterClock {
  private readonly timer = setInterval(() => this.sample(), INTERVAL_MS).unref();
  private scheduler?: string;
  private sampledAt = performance.now();
  /** By process id on this machine. `inside` is the one in the log. */
  private readonly filters = new Map<string, { inside: number; ticks: number; sleptMs: number }>();

  constructor(
    private readonly container: number | undefined,
    private readonly log: JobLog,
  ) {}

  /** Seconds by filter name; undefined if the processes were not visible. */
  stop(): Record<string, number> | undefined {
    clearInterval(this.timer);
    if (!this.scheduler) return undefined;
    const seconds = new Map<string, number>();
    for (const { path, pid } of this.log.filters) {
      const { ticks = 0, sleptMs = 0 } = [...this.filters.values()].find(({ inside }) => inside === pid) ?? {};
      const total = (seconds.get(basename(path)) ?? 0) + ticks / TICKS_PER_SECOND + sleptMs / 1000;
      seconds.set(basename(path), Math.round(total * 100) / 100);
    }
    return Object.fromEntries(seconds);
  }

  private sample(): void {
    const elapsed = -this.sampledAt + (this.sampledAt = performance.now());
    const isScheduler = (id: string) => readProcess(id, 'comm') === 'cupsd\n';
    this.scheduler ??= this.log.listening ? findInContainer(String(this.container), isScheduler) : undefined;
    if (!this.scheduler || this.log.stages.length === 0) return;
    for (const id of childrenOf(this.scheduler)) {
      const filter = this.filters.get(id) ?? { inside: innermostId(id), ticks: 0, sleptMs: 0 };
      this.filters.set(id, filter);
      if (!this.log.filters.some(({ pid }) => pid === filter.inside)) continue;
      const tree = processTree(id);
      const ticks = tree.reduce((sum, each) => sum + ticksOf(each), 0);
      if (ticks > filter.ticks) filter.ticks = ticks;
      else if (tree.some((each) => readProcess(each, 'wchan').includes('nanosleep'))) filter.sleptMs += elapsed;
    }
  }
}

/** Limited to a few dozen, so that a fork bomb cannot stall the harness. */
function processTree(id: string): string[] {
  const tree = [id];
  for (const each of tree) if (tree.length < 32) tree.push(...childrenOf(each).slice(0, 32));
  return tree;
}

function ticksOf(id: string): number {
  return TIME_FIELDS.map(statusOf(id)).reduce((sum, ticks) => sum + ticks);
}
