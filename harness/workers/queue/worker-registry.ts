import { SetupError } from '../../system/setup-error.js';
import { parseMessage, STATUS, type WorkerStatus } from './protocol.js';

// All in heartbeats. A silent worker may only be busy; its cases go back to the queue long before it counts as gone.
const GONE_AFTER = 20;
const WAITING_AFTER = 2;
/** Time for a matching worker to join after another has refused. */
const REFUSED_AFTER = 4;

/** What the coordinator knows of its workers. It reports every change, and ends a run that all of them refuse. */
export class WorkerRegistry {
  private readonly known = new Map<string, WorkerStatus & { silent: number }>();
  private unserved = 0;
  private refused = 0;

  constructor(
    private readonly address: string,
    private readonly onNote: (text: string) => void,
  ) {}

  /** Called once per heartbeat, with each worker's latest status. */
  update(statuses: Record<string, string>): void {
    const present: WorkerStatus[] = [];
    for (const [id, { name }] of this.known) {
      if (id in statuses) continue;
      this.known.delete(id);
      this.onNote(`Worker ${name} has left.`);
    }
    for (const [id, json] of Object.entries(statuses)) {
      const [before, status] = [this.known.get(id), parseMessage(STATUS, json, "A worker's status")];
      const silent = before?.heartbeat === status.heartbeat ? before.silent + 1 : 0;
      this.known.set(id, { ...status, silent });
      if (status.refusal && !before?.refusal) this.onNote(`Worker ${status.name} ${status.refusal}`);
      if (silent === GONE_AFTER) this.onNote(`Worker ${status.name} no longer answers.`);
      if (silent < GONE_AFTER) present.push(status);
    }
    this.unserved = present.length === 0 ? this.unserved + 1 : 0;
    this.refused = present.length > 0 && present.every(({ refusal }) => refusal) ? this.refused + 1 : 0;
    if (this.unserved === WAITING_AFTER)
      this.onNote(`Waiting for a worker at ${this.address}. Start one with: ppdproof worker --queue URL`);
    if (this.refused < REFUSED_AFTER) return;
    throw new SetupError(
      [
        `No worker at ${this.address} can take this run:`,
        ...present.map(({ name, refusal }) => `  ${name} ${refusal}`),
        "Fix one, or start one with the run's ppdproof, --stack, --overlay and --runtime.",
      ].join('\n'),
    );
  }
}
