import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { caseTitle } from '../model/case.js';
import type { Expectation } from '../model/expectation.js';
import type { CaseOutcome } from '../model/results.js';
import type { Snapshot } from '../model/snapshot.js';
import { CASE_FILES } from '../model/task.js';
import type { Settings } from '../plan/settings.js';
import { compressOutput, hasKeptOutput, isKeptWhole } from '../suite/kept-outputs.js';
import { isRecordable } from '../suite/record-results.js';
import type { Scratch } from '../system/scratch.js';

/** Collects the snapshots and outputs that `-u` stores beside the digests. They are written only when the run ends. */
export class AttachmentCollector {
  readonly snapshots = new Map<string, Snapshot>();
  readonly outputs = new Map<string, string>();
  private readonly verified = new Map<string, Promise<boolean>>();

  constructor(
    private readonly folder: string,
    private readonly wanted: Settings['attachments'],
    private readonly scratch: Scratch,
  ) {}

  get keepsOutputs(): boolean {
    return this.wanted.outputs;
  }

  /** A case whose digest changes is always printed, so only the stored digest's output can be missing. */
  async needs({ stored, denylisted }: Expectation): Promise<{ snapshot: boolean; output: boolean }> {
    const output = stored ? await this.lacks(stored.digest) : this.wanted.outputs;
    return { snapshot: this.wanted.snapshots && !denylisted, output: output && !denylisted };
  }

  /** `filesFolder` is the folder with the case's files. */
  async add(outcome: CaseOutcome, { denylisted }: Expectation, filesFolder?: string): Promise<void> {
    const { digest, snapshot } = outcome;
    if (!digest || denylisted || !isRecordable(outcome)) return;
    if (snapshot && this.wanted.snapshots) this.snapshots.set(caseTitle(outcome), snapshot);
    const output = filesFolder && join(filesFolder, CASE_FILES.output);
    if (!output || !existsSync(output)) return;
    if (!(await this.lacks(digest)) || this.outputs.has(digest)) return;
    const compressed = join(await this.scratch.folder('output'), 'output.gz');
    this.outputs.set(digest, compressed);
    await compressOutput(output, compressed);
  }

  /** Whether an output must be written: it is wanted and missing, or it was kept and is damaged. */
  private async lacks(digest: string): Promise<boolean> {
    if (!hasKeptOutput(this.folder, digest)) return this.wanted.outputs;
    const verify = async () => isKeptWhole(this.folder, digest, join(await this.scratch.folder('output'), 'kept'));
    if (!this.verified.has(digest)) this.verified.set(digest, verify());
    return !(await this.verified.get(digest));
  }
}
