import type { Baseline } from '../suite/baseline.js';
import { removeFolder } from '../system/scratch.js';
import type { CaseName } from './case.js';
import type { DumpWriter } from './dump-writer.js';
import { execute } from './execute.js';
import { digestSchemeOf, expectationOf } from './expectations.js';
import { skipped } from './judge.js';
import { inPool } from './pool.js';
import type { Prepared } from './prepare.js';
import type { CaseResult } from './results.js';
import type { Settings } from './settings.js';
import { settle } from './settle.js';

/** A result for every case, in their order; events tell of each as it goes. */
export async function runCases(
  prepared: Prepared,
  baseline: Baseline,
  settings: Settings,
  dump?: DumpWriter,
): Promise<CaseResult[]> {
  const { cases, doNotTest } = prepared;
  const { jobs, onEvent = () => undefined } = settings;
  const sandbox = await prepared.sandbox();
  const taskOf = await prepared.taskMaker();
  const schemeOf = digestSchemeOf(baseline, settings);
  onEvent({ type: 'begin', cases, stack: sandbox.stack.name, jobs });
  for (const name of cases) onEvent({ type: 'state', case: name, state: 'queued' });

  async function resultOf(name: CaseName, signal: AbortSignal): Promise<CaseResult> {
    if (doNotTest.has(name.ppd)) return skipped(name, 'it is in do_not_test.txt');
    onEvent({ type: 'state', case: name, state: 'printing' });
    const expected = expectationOf(name, baseline);
    const task = { ...taskOf(name), digestScheme: schemeOf(expected) };
    // Each capture writes over the files of the one before, so a failure, which is always the last, is what stays.
    const artifacts = dump && (await sandbox.scratch.folder('artifacts'));
    const result = await settle(name, () => execute(sandbox, task, { signal, artifacts }), expected, settings);
    if (artifacts) await dump.add(name, artifacts).finally(() => removeFolder(artifacts));
    return result;
  }

  async function runCase(name: CaseName, signal: AbortSignal): Promise<CaseResult> {
    const result = await resultOf(name, signal);
    onEvent({ type: 'state', case: name, state: 'done' });
    onEvent({ type: 'result', result });
    return result;
  }

  const results = await inPool(cases, jobs, runCase, settings.signal);
  return cases.map((name, index) => {
    if (!results[index]) onEvent({ type: 'state', case: name, state: 'cancelled' });
    return results[index] ?? skipped(name, 'cancelled');
  });
}
