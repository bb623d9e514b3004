import { caseTitle } from '../../model/case.js';
import { FAILING_VERDICTS, VERDICTS, type EntryChange } from '../../model/change.js';
import { hasFailed, type CaseResult, type RunResults } from '../../model/results.js';
import { plural, printable } from '../../system/text/printable.js';
import { groupByCause, groupChanges } from '../causes.js';
import { NEW_MESSAGES, newMessageLines, newMessageNotes } from '../new-messages.js';
import { counts, duration, obsoleteText, UNEXPLAINED_ADVICE, warningCount, warningTexts } from '../phrases.js';
import { updateLines, type Rerun } from '../summary.js';
import { UNSURE, unsureCount, unsureLines, unsureNotes } from '../unsure.js';
import type { CaseData, Label, ReportData } from './browser/data.js';
import type { EvidenceStore } from './evidence-store.js';

/** Worst first. */
const KINDS: Label[] = [
  { text: 'failed', tone: 'bad' },
  ...VERDICTS.toReversed().map((text): Label => {
    if (FAILING_VERDICTS.includes(text))
      return { text, tone: text === 'broken' || text === 'content' ? 'bad' : 'warn' };
    return { text, tone: text === 'identical' || text === 'fixed' ? 'good' : 'calm' };
  }),
  { text: 'known-failure', tone: 'calm' },
  { text: 'skipped', tone: 'calm' },
  { text: 'passed', tone: 'good' },
];

/** All that the page shows, already grouped, ordered and worded. */
export function reportData(results: RunResults, rerun: Rerun, store: EvidenceStore): ReportData {
  const { cases, before, stack, obsolete, updates } = results;
  const causes = causesOf(cases);
  const causeOf = new Map(causes.flatMap((cause, index) => cause.cases.map((each) => [each, index] as const)));
  const rank = (result: CaseResult) =>
    causeOf.get(result) ?? causes.length + KINDS.findIndex(({ text }) => text === kindOf(result));
  const lists = [
    {
      title: before ? 'Packages that differ' : 'Packages changed since the digests were recorded',
      rows: packageRows(results),
    },
    { title: 'Overlays before', rows: before?.overlays ?? [] },
    { title: before ? 'Overlays after' : 'Overlays', rows: stack.overlays },
    {
      title: 'Obsolete rows; remove them with -u --strict',
      rows: obsolete.map(obsoleteText),
    },
    { title: UNSURE, rows: unsureLines(cases) },
    { title: NEW_MESSAGES, rows: newMessageLines(cases) },
    { title: 'Recorded', rows: updates ? updateLines(updates) : [] },
  ];
  const changed = cases.filter(isChanged).length;
  const tally = before ? `${changed.toLocaleString('en')} of ${plural(cases.length, 'case')} changed` : counts(cases);
  return {
    title: printable(before ? `${before.name} → ${stack.name}` : stack.name),
    summary: printable(
      [results.control, tally + unsureCount(cases) + warningCount(results), duration(results.seconds)]
        .filter(Boolean)
        .join(' · '),
    ),
    outcome: outcomeOf(results),
    warnings: warningTexts(results).map(printable),
    comparison: before !== undefined,
    kinds: KINDS,
    causes: causes.map((cause) => ({ ...cause, title: printable(cause.title), cases: cause.cases.length })),
    lists: lists.filter(({ rows }) => rows.length > 0).map(({ title, rows }) => ({ title, rows: rows.map(printable) })),
    cases: cases
      .map((result) => ({ result, rank: rank(result) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ result }) => ({
        ...caseData(result),
        cause: causeOf.get(result),
        rerun: rerun(result),
        evidence: store.of(result),
      })),
  };
}

function isChanged({ change }: CaseResult): boolean {
  return change !== undefined && change.verdict !== 'identical';
}

function kindOf(result: CaseResult): string {
  return result.status === 'failed' && !isChanged(result) ? 'failed' : (result.change?.verdict ?? result.status);
}

function causesOf(cases: readonly CaseResult[]) {
  const failures = (kind: string) =>
    groupByCause(cases.filter((each) => kindOf(each) === kind)).map(({ reason, ...cause }) => ({
      ...cause,
      kind,
      note: reason,
    }));
  const changes = groupChanges(cases).map(({ verdict, stage, ...cause }) => ({
    ...cause,
    kind: verdict,
    note: stage && printable(stage),
  }));
  return [...failures('failed'), ...changes, ...failures('known-failure')];
}

function outcomeOf(results: RunResults): Label {
  const { cases, interrupted } = results;
  if (interrupted) return { text: 'Interrupted', tone: 'bad' };
  if (hasFailed(results) || cases.some(({ change }) => change && FAILING_VERDICTS.includes(change.verdict))) {
    return { text: 'Failed', tone: 'bad' };
  }
  const anyPassed = cases.some(({ status }) => status === 'passed');
  return anyPassed ? { text: 'Passed', tone: 'good' } : { text: 'No case passed', tone: 'warn' };
}

function packageRows({ before, stack, packageChanges }: RunResults): string[] {
  if (!before || packageChanges.length > 0) return packageChanges;
  return Object.keys({ ...before.packages, ...stack.packages })
    .filter((name) => before.packages[name] !== stack.packages[name])
    .map((name) => `${name} ${before.packages[name] ?? '(absent)'} → ${stack.packages[name] ?? '(absent)'}`);
}

function caseData(result: CaseResult): Omit<CaseData, 'rerun'> {
  const { change, reason, message, digest, expected, size, seconds, findings, unjudged } = result;
  const unverified = result.status === 'passed' && !result.verified && !result.recorded && !change;
  const words = [
    ...(change?.words ?? []),
    message && !change?.words.includes(message) && message !== change?.words.join('; ') && message,
    change?.judgedBy && `The output cannot be decoded; that of ${change.judgedBy} was judged in its place.`,
    ...unsureNotes(result),
    ...newMessageNotes(result),
    result.unexplained && `Not explained, since ${result.unexplained}. ${UNEXPLAINED_ADVICE}`,
    unverified && 'Unverified: not compared with a stored digest.',
  ];
  const facts = {
    Reason: reason,
    Stage: change?.stage && printable(change.stage),
    Digest: digest,
    'Stored digest': expected,
    Size: size === undefined ? undefined : plural(size, 'byte'),
    Time: result.cached ? 'from the cache' : seconds === undefined ? undefined : `${seconds.toFixed(2)} s`,
  };
  return {
    title: printable(caseTitle(result)),
    kind: kindOf(result),
    words: words.flatMap((text) => (text ? [printable(text)] : [])),
    filters: result.filters.map(printable),
    filtersBefore: change?.filtersBefore?.map(printable),
    stage: change?.stage && printable(change.stage),
    settings: change?.settings.map(entryRow),
    metadata: change?.metadata.map(entryRow),
    facts: Object.entries(facts).flatMap(([name, value]) => (value ? [[name, value]] : [])),
    findings,
    unjudged,
  };
}

function entryRow({ name, before, after }: EntryChange): (string | null)[] {
  return [name, before, after].map((text) => (text === undefined ? null : printable(text)));
}
