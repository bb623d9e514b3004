import { PPD_NAME } from '../corpus/ppd-source.js';
import type { StoredName } from '../model/case.js';
import { optionText } from '../model/job-options.js';
import { IPP_NAME } from '../model/printer-file.js';
import type { ObsoleteRow } from '../model/results.js';
import type { Baseline } from '../suite/baseline.js';
import { rowKey } from '../suite/digest-file.js';
import { withoutNotes, type Context } from './context.js';
import { makePlan, type Plan } from './plan.js';
import { siblingSettings, type Settings } from './settings.js';

export interface PlannedSuite {
  settings: Settings;
  plan: Plan;
  baseline: Baseline;
  context: Context;
}

/** Stored rows that nothing prints. Controls that share the digests folder count, so a run of core keeps ext's rows. */
export async function findObsoleteRows({ settings, plan, baseline, context }: PlannedSuite): Promise<ObsoleteRow[]> {
  const coverage = new Coverage(plan);
  for await (const other of otherPlans(await siblingSettings(settings), plan, context, true)) coverage.add(other);
  const whyUnused = ({ ppd }: StoredName) =>
    plan.doNotTest.has(ppd)
      ? 'the PPD is in do_not_test.txt'
      : baseline.denylist.has(ppd)
        ? 'the PPD is on the denylist'
        : '';
  return rowsOf(baseline)
    .map((row) => ({ ...row, why: coverage.whyOrphaned(row) || whyUnused(row) }))
    .filter(({ why }) => why !== '');
}

/** Rows whose PPD, document or options are gone. Every run calls this, so it plans no more controls than it needs. */
export async function findOrphanedRows({ settings, plan, baseline, context }: PlannedSuite): Promise<ObsoleteRow[]> {
  const coverage = new Coverage(plan);
  const orphaned = (rows: StoredName[]) => rows.filter((row) => coverage.whyOrphaned(row) !== '');
  let rows = orphaned(rowsOf(baseline));
  if (rows.length > 0 && !settings.suite) {
    // With no suite, the flags may well name only some of the cases. That is harmless while each of those has a row.
    const hasRow = plan.planned.every(({ ppd, doc }) => baseline.tables.get(doc)?.has(rowKey(ppd, '')));
    const namesFiles = settings.sources.ppds.every(
      (each) => each.kind === 'path' && (PPD_NAME.test(each.path) || IPP_NAME.test(each.path)),
    );
    if (hasRow) rows = namesFiles ? [] : rows.filter(({ doc }) => plan.documents.has(doc));
  }
  if (rows.length > 0) {
    for await (const other of otherPlans(await siblingSettings(settings), plan, context, plan.hasOptionCases)) {
      coverage.add(other);
      if ((rows = orphaned(rows)).length === 0) break;
    }
  }
  return rows.map((row) => ({ ...row, why: coverage.whyOrphaned(row) }));
}

/** The plans of other controls, on the same stack. A sweep is slow to plan, so it can be left out. */
export async function* otherPlans(
  controls: Settings[],
  { sandbox }: Plan,
  context: Context,
  withVariants: boolean,
): AsyncGenerator<Plan> {
  for (const each of controls) {
    const sources = withVariants ? each.sources : { ...each.sources, sweep: false, variants: [] };
    yield makePlan({ ...each, sources }, sandbox, withoutNotes(context));
  }
}

function rowsOf({ tables }: Baseline): StoredName[] {
  return [...tables].flatMap(([doc, table]) => [...table.values()].map(({ ppd, options }) => ({ doc, ppd, options })));
}

/** The union of the cases of several plans. */
class Coverage {
  private readonly docs = new Set<string>();
  /** The options of the cases, by PPD and document. */
  private readonly pairs = new Map<string, { options: Set<string>; varied: boolean }>();

  constructor(first: Plan) {
    this.add(first);
  }

  add({ planned, hasOptionCases }: Plan): void {
    for (const { ppd, doc, options } of planned) {
      const pair = this.pairs.get(rowKey(ppd, doc)) ?? { options: new Set(), varied: false };
      pair.options.add(optionText(options));
      pair.varied ||= hasOptionCases;
      this.pairs.set(rowKey(ppd, doc), pair);
      this.docs.add(doc);
    }
  }

  /** Empty if a case has this row. */
  whyOrphaned({ doc, ppd, options }: StoredName): string {
    const pair = this.pairs.get(rowKey(ppd, doc));
    if (!this.docs.has(doc)) return 'there is no such document';
    if (!pair) return 'no set holds this PPD';
    // Where no control varies the options, a row with options comes from -o.
    return options !== '' && pair.varied && !pair.options.has(options) ? 'no case has these options' : '';
  }
}
