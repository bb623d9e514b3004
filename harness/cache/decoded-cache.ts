import { readPpdBytes } from '../corpus/read-ppd-file.js';
import type { ViewTools } from '../decode/viewer.js';
import type { CheckRun } from '../execute/content-check.js';
import type { Change } from '../model/change.js';
import type { CheckResult } from '../model/finding.js';
import type { Task } from '../model/task.js';
import type { Sandbox } from '../stack/sandbox.js';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import { codeHash, libraryVersions } from './code-hash.js';
import type { ContentStore } from './content-store.js';
import { storesOf } from './stores.js';

/** Identifies one output of one case. */
export interface Printed {
  task: Task;
  filters: string[];
  /** The hash of its content. */
  output: string;
}

type Keys = Partial<Record<CheckRun['dependsOn'], string>>;

/** Keeps what was worked out from outputs, by their content: pictures, their differences, findings and verdicts. */
export class DecodedCache {
  private constructor(
    private readonly store: ContentStore,
    /** Our code, and the stack whose programs draw. */
    private readonly tools: string,
  ) {}

  /** The host and a folder can change at any time, so what they drew lasts only for the command. */
  static open({ stack, scratch }: Sandbox, mayLast: boolean): DecodedCache {
    const { content, temporary } = storesOf(scratch);
    return new DecodedCache(
      mayLast && stack.id ? content : temporary,
      hashOf(codeHash(), libraryVersions(), stack.id ?? stack.root),
    );
  }

  /** A suite's decoder may be any program of an overlay, so nothing is kept where there is one. */
  reusing(tools: ViewTools): ViewTools {
    if (tools.decoders?.length) return tools;
    return { ...tools, reuse: (key, target, make) => this.store.reuse(hashOf(this.tools, key), target, make) };
  }

  /** `sandbox` is the stack that printed, with its overlays. */
  async findings(printed: Printed, sandbox: Sandbox): Promise<CheckResult | undefined> {
    return this.findingsAt(await this.keysOf(printed, sandbox));
  }

  /** Likewise, but calls `check` if there are none, and keeps its result. */
  async findingsOr(printed: Printed, sandbox: Sandbox, check: () => Promise<CheckRun>): Promise<CheckResult> {
    const keys = await this.keysOf(printed, sandbox);
    const known = this.findingsAt(keys);
    if (known) return known;
    const { result, dependsOn } = await check();
    const key = keys[dependsOn];
    // The document or the PPD may have been saved again meanwhile.
    if (key && key === (await this.keysOf(printed, sandbox))[dependsOn])
      this.store.putText(key, JSON.stringify(result));
    return result;
  }

  /** `key` identifies two prints, with all that their filters could read. */
  change(key: string): Change | undefined {
    const text = this.store.getText(hashOf(this.tools, 'change', key));
    return text ? (JSON.parse(text) as Change) : undefined;
  }

  keepChange(key: string, change: Change): void {
    this.store.putText(hashOf(this.tools, 'change', key), JSON.stringify(change));
  }

  private findingsAt({ output, stack }: Keys): CheckResult | undefined {
    const text = [output, stack].map((key) => key && this.store.getText(key)).find(Boolean);
    return text ? (JSON.parse(text) as CheckResult) : undefined;
  }

  private async keysOf({ task, filters, output }: Printed, { stack }: Sandbox): Promise<Keys> {
    const { printer, docFile, doc, options, baseOptions, persona } = task;
    const ppd = readPpdBytes(printer?.path ?? '');
    if (task.decoders || ppd.includes('*Include')) return {};
    const job = JSON.stringify([doc, options, baseOptions, printer?.kind, persona, filters]);
    const key = hashOf(this.tools, 'findings', output, job, ppd, await hashOfFile(docFile));
    return { output: key, stack: stack.id && hashOf(key, stack.id) };
  }
}
