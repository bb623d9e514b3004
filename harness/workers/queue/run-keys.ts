import { QueueKeys } from 'bullmq';
import type { Redis } from 'ioredis';

export const PREFIX = 'ppdproof';
/** The set of the ids of all runs. */
export const RUNS = `${PREFIX}:runs`;
/** How long the keys of a run last without its coordinator. */
export const LEASE_MS = 60_000;
/** How often leases and locks are renewed, and workers send a heartbeat. */
export const HEARTBEAT_MS = 1000;

/** What one run has in Redis: a BullMQ queue named by its id, and beside that the keys below. */
export class RunKeys {
  /** The setup that a worker must have. The run lasts as long as this key, which only its coordinator renews. */
  readonly offer: string;
  /** A hash of each worker's latest status. */
  readonly workers: string;
  /** A hash of the chunks of PPDs and documents. */
  readonly inputs: string;
  /** A list of messages to the coordinator. */
  readonly inbox: string;
  /** The set of the jobs whose result has arrived. */
  readonly done: string;

  constructor(
    readonly redis: Redis,
    readonly id: string,
  ) {
    this.offer = this.key('offer');
    this.workers = this.key('workers');
    this.inputs = this.key('inputs');
    this.inbox = this.key('inbox');
    this.done = this.key('done');
  }

  /** BullMQ's keys never expire by themselves, and its lists lose their expiry whenever they become empty. */
  async renew(jobs?: string[]): Promise<void> {
    const { redis } = this;
    jobs ??= (await Promise.all(['wait', 'active'].map((list) => redis.lrange(this.key(list), 0, -1)))).flat();
    const ofQueue = Object.keys(new QueueKeys().getKeys(this.id)).filter((name) => name !== 'stalled-check');
    const keys = [
      RUNS,
      this.workers,
      this.inputs,
      this.inbox,
      this.done,
      ...[...ofQueue, ...jobs].map((name) => this.key(name)),
    ];
    await redis.pipeline(keys.map((key) => ['pexpire', key, LEASE_MS])).exec();
  }

  async isOver(): Promise<boolean> {
    return (await this.redis.exists(this.offer)) === 0;
  }

  async remove(): Promise<void> {
    await this.redis.del(this.offer);
    for await (const keys of this.redis.scanStream({ match: this.key('*'), count: 1000 }) as AsyncIterable<string[]>) {
      if (keys.length > 0) await this.redis.unlink(keys);
    }
    await this.redis.srem(RUNS, this.id);
  }

  private key(name: string): string {
    return `${PREFIX}:${this.id}:${name}`;
  }
}
