import { typeOfDocument } from '../documents/types.js';
import { expectationOf } from '../judge/expectations.js';
import type { Baseline } from '../suite/baseline.js';
import { SetupError } from '../system/setup-error.js';
import type { Plan } from './plan.js';

/** Throws one error that names every unprintable document, before anything is printed. */
export async function requirePrintableDocuments(plan: Plan, baseline: Baseline, signal?: AbortSignal): Promise<void> {
  // A suite may hold a damaged document on purpose.
  const shouldPrint = (doc: string) =>
    plan.cases.some((each) => each.doc === doc && expectationOf(each, baseline).knownFailures.length === 0);
  const faults: string[] = [];
  for (const [name, file] of plan.documents) {
    const type = shouldPrint(name) ? await typeOfDocument(name, file) : undefined;
    const fault = await type?.findFault?.(file, await plan.sandbox(), signal);
    if (fault) faults.push(`${file} ${fault}`);
  }
  if (faults.length > 0) throw new SetupError(faults.join('\n'));
}
