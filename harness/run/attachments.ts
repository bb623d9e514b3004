import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { caseTitle } from '../model/case.js';
import type { Expectation } from '../model/expectation.js';
import type { CaseOutcome } from '../model/results.js';
import type { Snapshot } from '../model/snapshot.js';
import { CASE_FILES } from '../model/task.js';
import type { Settings } from '../plan/settings.js';
import { compressOutput, hasKeptOutput } from '../suite/kept-outputs.js';
import { isRecordable } from '../suite/record-results.js';
import type { Scratch } from '../system/scratch.js';

/** Collects the snapshots and outputs that `-u` stores beside the digests. They are written only when the run ends. */
export class AttachmentCollector {
  readonly snapshots = new Map<string, Snapshot>();
  readonly outputs = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly wanted: Settings['attachments'],
    private readonly scratch: Scratch,
  ) {}

  get keepsOutputs(): boolean {
    return this.wanted.outputs;
  }

  /** A case whose digest changes is always printed, so only the stored digest's output can be missing. */
  needs({ stored, denylisted }: Expectation): { snapshot: boolean; output: boolean } {
    const isKept = stored !== undefined && hasKeptOutput(this.folder, stored.digest);
    return { snapshot: this.wanted.snapshots && !denylisted, output: this.wanted.outputs && !denylisted && !isKept };
  }

  /** `filesFolder` is the folder with the case's files. */
  async add(outcome: CaseOutcome, { denylisted }: Expectation, filesFolder?: string): Promise<void> {
    const { digest, snapshot } = outcome;
    if (!digest || denylisted || !isRecordable(outcome)) return;
    if (snapshot && this.wanted.snapshots) this.snapshots.set(caseTitle(outcome), snapshot);
    const output = filesFolder && join(filesFolder, CASE_FILES.output);
    if (!this.wanted.outputs || !output || !existsSync(output)) return;
    if (this.outputs.has(digest) || hasKeptOutput(this.folder, digest)) return;
    const compressed = join(await this.scratch.folder('output'), 'output.gz');
    this.outputs.set(digest, compressed);
    await compressOutput(output, compressed);
  }
}
