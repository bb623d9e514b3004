import { DecodedCache } from '../cache/decoded-cache.js';
import type { CacheHit } from '../cache/result-cache.js';
import type { PrintedJob } from '../cups/printed-job.js';
import type { ContentCheck } from '../execute/content-check.js';
import type { PrintedCase } from '../execute/print-case.js';
import { caseTitle, type CaseName } from '../model/case.js';
import type { Expectation } from '../model/expectation.js';
import type { CheckResult } from '../model/finding.js';
import type { Snapshot } from '../model/snapshot.js';
import type { CaseTask } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { hashOfFile } from '../system/content-hash.js';
import { messageOf } from '../system/setup-error.js';

/** Checks outputs and takes their snapshots, doing nothing twice for equal bytes. It loads the decoders only when needed. */
export class OutputReader {
  private cache?: Promise<DecodedCache>;
  private checker?: Promise<ContentCheck>;

  constructor(
    private readonly sandbox: Sandbox,
    /** What it finds may be kept for later runs. */
    private readonly mayCache: boolean,
    private readonly onNote?: (text: string) => void,
  ) {}

  async cachedFindings(task: CaseTask, { capture, output }: CacheHit): Promise<CheckResult | undefined> {
    return (await this.decoded()).findings({ task, filters: capture.filters, output }, this.sandbox);
  }

  async check(printed: PrintedCase & { job: PrintedJob }, signal?: AbortSignal): Promise<CheckResult> {
    const { task, capture, job } = printed;
    const cache = await this.decoded();
    const name = { task, filters: capture.filters, output: await hashOfFile(job.outputFile) };
    return cache.findingsOr(name, this.sandbox, async () => {
      this.checker ??= import('../execute/content-check.js').then(({ contentCheck }) => contentCheck());
      return (await this.checker)(printed, await this.toolsFor(task, signal), signal);
    });
  }

  async snapshot(printed: PrintedCase, expected: Expectation, signal?: AbortSignal): Promise<Snapshot | undefined> {
    const { takeSnapshot } = await import('../execute/take-snapshot.js');
    // The digest alone decides, so an error here must not end the run.
    return takeSnapshot(printed, expected, await this.toolsFor(printed.task, signal), signal).catch(
      (error: unknown) => {
        signal?.throwIfAborted();
        return void this.onNote?.(`No snapshot of ${caseTitle(printed.task)}: ${messageOf(error)}`);
      },
    );
  }

  private async toolsFor(task: CaseTask, signal?: AbortSignal) {
    const { toolsForCase } = await import('../stack/decode-tools.js');
    const onProgress = (pages: number) => this.onNote?.(decodingNote(task, pages));
    return (await this.decoded()).reusing({ ...toolsForCase(this.sandbox, task, signal), onProgress });
  }

  private decoded(): Promise<DecodedCache> {
    return (this.cache ??= this.sandbox.withoutOverlays().then((bare) => new DecodedCache(bare, this.mayCache)));
  }
}

export function decodingNote(name: CaseName, pages: number): string {
  return `${caseTitle(name)}: still decoding, at page ${pages}`;
}
