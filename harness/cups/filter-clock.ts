import { basename } from 'node:path';
import { childrenOf, findInContainer, innermostId, readProcess, statusOf } from '../stack/processes.js';
import type { JobLog } from './job-log.js';

const INTERVAL_MS = 100;
const TICKS_A_SECOND = 100;
/** User and system time, its own and that of the children that it has waited for. */
const TIME_FIELDS = [14, 15, 16, 17];

/**
 * Times each filter of a job, with all that it starts, by looking into /proc now and then.
 *
 * Filters start together and wait for each other, so their lifetimes tell nothing. What counts is processor time and
 * deliberate sleep. A filter's last moments go unseen, so a figure is low by up to one interval.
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

  /** Seconds by filter name; undefined where the processes were out of sight. */
  stop(): Record<string, number> | undefined {
    clearInterval(this.timer);
    if (!this.scheduler) return undefined;
    const seconds = new Map<string, number>();
    for (const { path, pid } of this.log.filters) {
      const { ticks = 0, sleptMs = 0 } = [...this.filters.values()].find(({ inside }) => inside === pid) ?? {};
      const total = (seconds.get(basename(path)) ?? 0) + ticks / TICKS_A_SECOND + sleptMs / 1000;
      seconds.set(basename(path), Math.round(total * 100) / 100);
    }
    return Object.fromEntries(seconds);
  }

  private sample(): void {
    const elapsed = -this.sampledAt + (this.sampledAt = performance.now());
    this.scheduler ??= this.log.listening ? findInContainer(String(this.container), isScheduler) : undefined;
    if (!this.scheduler || this.log.stages.length === 0) return;
    for (const id of childrenOf(this.scheduler)) {
      const filter = this.filters.get(id) ?? { inside: innermostId(id), ticks: 0, sleptMs: 0 };
      this.filters.set(id, filter);
      if (!this.log.filters.some(({ pid }) => pid === filter.inside)) continue;
      const family = familyOf(id);
      const ticks = family.reduce((sum, each) => sum + ticksOf(each), 0);
      if (ticks > filter.ticks) filter.ticks = ticks;
      else if (family.some((each) => readProcess(each, 'wchan').includes('nanosleep'))) filter.sleptMs += elapsed;
    }
  }
}

/** A few dozen at most, so that a flood of processes cannot hold up the harness. */
function familyOf(id: string): string[] {
  const family = [id];
  for (const each of family) if (family.length < 32) family.push(...childrenOf(each).slice(0, 32));
  return family;
}

function ticksOf(id: string): number {
  return TIME_FIELDS.map(statusOf(id)).reduce((sum, ticks) => sum + ticks);
}

function isScheduler(id: string): boolean {
  return readProcess(id, 'comm') === 'cupsd\n';
}
