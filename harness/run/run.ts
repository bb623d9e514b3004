import { SCHEME } from '../pdl/digest.js';
import type { Sandbox } from '../stack/sandbox.js';
import { emptyBaseline, readBaseline, type Baseline } from '../suite/baseline.js';
import { withScratch } from '../system/scratch.js';
import type { CaseName } from './case.js';
import { execute } from './execute.js';
import { expectationOf, skipped } from './judge.js';
import { rememberFailed } from './last-failed.js';
import { findObsoleteRows } from './obsolete.js';
import { inPool } from './pool.js';
import { prepare, type Prepared } from './prepare.js';
import { changesSinceRecording, recordResults } from './record.js';
import type { CaseResult, RunResults } from './results.js';
import { resolveSettings, type RunOptions, type Settings } from './settings.js';
import { settle } from './settle.js';

const SHOWN_CHANGES = 12;

/** The cases that `run` would print. */
export async function listCases(options: RunOptions = {}): Promise<(CaseName & { skipped: boolean })[]> {
  const settings = await resolveSettings(options);
  const { cases, doNotTest } = await withScratch((scratch) => prepare(settings, scratch));
  return cases.map((each) => ({ ...each, skipped: doNotTest.has(each.ppd) }));
}

/** Prints and judges every case. Failed cases are results; it throws only when the run cannot be done. */
export async function run(options: RunOptions = {}): Promise<RunResults> {
  const started = performance.now();
  const settings = await resolveSettings(options);
  const { digests, suite, update } = settings;
  const baseline = digests ? await readBaseline(digests, options.digests ? undefined : suite?.folder) : emptyBaseline();
  return withScratch(async (scratch) => {
    const prepared = await prepare(settings, scratch);
    const sandbox = await prepared.sandbox();
    const { name, packages, overlays } = sandbox.stack;
    const packageChanges = changesSinceRecording(baseline, prepared.cases, sandbox.stack, update);
    for (const text of openingNotes(packageChanges, sandbox)) settings.onEvent?.({ type: 'note', text });
    const obsolete = settings.strict ? await findObsoleteRows(settings, baseline, prepared.doNotTest, sandbox) : [];

    const cases = await runCases(prepared, baseline, settings);
    const results: RunResults = {
      version: 1,
      stack: { name, packages, overlays },
      control: settings.control,
      scheme: SCHEME,
      packageChanges,
      cases,
      obsolete,
      interrupted: settings.signal?.aborted ?? false,
      seconds: Math.round(performance.now() - started) / 1000,
    };
    if (digests && update && !results.interrupted) {
      results.updates = await recordResults(digests, results, baseline.denylist);
      results.obsolete = [];
    }
    await rememberFailed(cases, settings);
    return results;
  });
}

function openingNotes(changes: string[], { stack }: Sandbox): string[] {
  const more = changes.length > SHOWN_CHANGES ? [`and ${changes.length - SHOWN_CHANGES} more, listed by --json`] : [];
  const lines = [...changes.slice(0, SHOWN_CHANGES), ...more].map((change) => `  ${change}`);
  return [
    ...(changes.length > 0 ? ['The stack differs from the one that the digests were recorded on:', ...lines] : []),
    ...(stack.faketime
      ? []
      : [`${stack.name} has no libfaketime, so outputs that carry the time will vary. Add that package.`]),
  ];
}

async function runCases(prepared: Prepared, baseline: Baseline, settings: Settings): Promise<CaseResult[]> {
  const { cases, doNotTest } = prepared;
  const { jobs, onEvent = () => undefined } = settings;
  const sandbox = await prepared.sandbox();
  const taskOf = await prepared.taskMaker();
  onEvent({ type: 'begin', cases, stack: sandbox.stack.name, jobs });
  for (const name of cases) onEvent({ type: 'state', case: name, state: 'queued' });

  async function resultOf(name: CaseName, signal: AbortSignal): Promise<CaseResult> {
    if (doNotTest.has(name.ppd)) return skipped(name, 'it is in do_not_test.txt');
    onEvent({ type: 'state', case: name, state: 'printing' });
    return settle(name, () => execute(sandbox, taskOf(name), signal), expectationOf(name, baseline), settings);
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
