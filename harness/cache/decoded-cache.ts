import type { CheckRun } from '../execute/content-check.js';
import type { CheckResult } from '../model/finding.js';
import type { Task } from '../model/task.js';
import type { ViewTools } from '../pdl/viewer.js';
import type { Sandbox } from '../stack/sandbox.js';
import { hashOf, hashOfFile } from '../system/content-hash.js';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import { codeHash, libraryVersions } from './code-hash.js';
import type { ContentStore } from './content-store.js';
import { storesOf } from './stores.js';

/** One output of one case, before or without printing it again. */
export interface Printed {
  task: Task;
  filters: string[];
  /** The hash of its content. */
  output: string;
}

/** Keeps what was worked out from outputs, by their content: pictures, their differences, and findings. */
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
    const keys = await this.keysOf(printed, sandbox);
    const text = [keys.output, keys.stack].map((key) => key && this.store.getText(key)).find(Boolean);
    return text ? (JSON.parse(text) as CheckResult) : undefined;
  }

  async keepFindings(printed: Printed, sandbox: Sandbox, { result, dependsOn }: CheckRun): Promise<void> {
    const key = (await this.keysOf(printed, sandbox))[dependsOn];
    if (key) this.store.putText(key, JSON.stringify(result));
  }

  private async keysOf(
    { task, filters, output }: Printed,
    { stack }: Sandbox,
  ): Promise<Partial<Record<CheckRun['dependsOn'], string>>> {
    const { ppdFile = '', docFile, doc, options, baseOptions, ppdGenerator, persona } = task;
    const ppd = readPpdBytes(ppdFile);
    if (task.decoders || ppd.includes('*Include')) return {};
    const job = JSON.stringify([doc, options, baseOptions, ppdGenerator, persona, filters]);
    const key = hashOf(this.tools, 'findings', output, job, ppd, await hashOfFile(docFile));
    return { output: key, stack: stack.id && hashOf(key, stack.id) };
  }
}
