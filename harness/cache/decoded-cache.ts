import type { ViewTools } from '../decode/viewer.js';
import type { CheckRun } from '../execute/content-check.js';
import type { Change } from '../model/change.js';
import type { CheckResult } from '../model/finding.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { ContentStore } from './content-store.js';
import { changeKey, findingsKey, toolsKey, viewKey, withStackKey, type CaseOutput } from './keys.js';
import { storesOf } from './stores.js';

/** Stores what was worked out from outputs, by their content: pictures, their differences, findings and verdicts. */
export class DecodedCache {
  private readonly store: ContentStore;
  private readonly tools: string;

  /** The host and a folder can change at any time, so what such a stack drew is stored only for this command. */
  constructor({ stack, scratch }: Sandbox, mayPersist: boolean) {
    this.store = storesOf(scratch)[mayPersist && stack.id ? 'content' : 'temporary'];
    this.tools = toolsKey(stack);
  }

  /** Lets `tools` reuse pictures, unless the suite has its own decoders, which may be any programs of an overlay. */
  reusing(tools: ViewTools): ViewTools {
    if (tools.decoders?.length) return tools;
    return { ...tools, reuse: (inputs, target, make) => this.store.reuse(viewKey(this.tools, inputs), target, make) };
  }

  /** Returns the cached findings. `sandbox` is the stack that printed, with its overlays. */
  async findings(output: CaseOutput, sandbox: Sandbox): Promise<CheckResult | undefined> {
    return this.findingsAt(await findingsKey(this.tools, output), sandbox);
  }

  /** Returns the cached findings, or runs `check` and stores them. */
  async findingsOr(output: CaseOutput, sandbox: Sandbox, check: () => Promise<CheckRun>): Promise<CheckResult> {
    const key = await findingsKey(this.tools, output);
    const known = this.findingsAt(key, sandbox);
    if (known) return known;
    const { result, dependsOn } = await check();
    const target = { output: key, stack: withStackKey(key, sandbox.stack), failure: undefined }[dependsOn];
    // The document or the PPD may have been saved again meanwhile.
    if (target && key === (await findingsKey(this.tools, output))) this.store.putJson(target, result);
    return result;
  }

  change(sides: string[], digests: string[]): Change | undefined {
    return this.store.getJson(changeKey(this.tools, sides, digests));
  }

  storeChange(sides: string[], digests: string[], change: Change): void {
    this.store.putJson(changeKey(this.tools, sides, digests), change);
  }

  private findingsAt(key: string | undefined, { stack }: Sandbox): CheckResult | undefined {
    const read = (at?: string) => (at ? this.store.getJson<CheckResult>(at) : undefined);
    return read(key) ?? read(withStackKey(key, stack));
  }
}
