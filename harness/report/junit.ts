import { caseTitle, rowTitle } from '../model/case.js';
import type { CaseResult, ObsoleteRow, RunResults } from '../model/results.js';
import type { Warning } from '../model/warning.js';
import { printable } from '../system/text/printable.js';
import { newMessageNotes } from './new-messages.js';
import { counts, isCompared, mismatchLines } from './phrases.js';
import type { Rerun } from './summary.js';
import { unsureNotes } from './unsure.js';

interface TestCase {
  name: string;
  classname: string;
  seconds?: number;
  /** Absent when it passed. */
  outcome?: { tag: 'failure' | 'error' | 'skipped'; type?: string; message: string; lines?: string[] };
  notes?: string[];
}

/** One suite for the run. Obsolete rows, warnings and an interruption are cases too, as CI servers look at nothing else. */
export function junitReport(results: RunResults, rerun: Rerun): string {
  const { control: name = 'ppdproof', stack, packageChanges, seconds } = results;
  const tests = [
    ...results.cases.map((result) => printedCase(result, name, rerun)),
    ...results.obsolete.map((row) => obsoleteCase(row, name)),
    ...(results.warnings ?? []).map((warning) => warningCase(warning, name, results.failOnWarnings)),
    ...(results.interrupted ? [interruption(results, name)] : []),
  ];
  const having = (tag: string) => tests.filter(({ outcome }) => outcome?.tag === tag).length;
  const totals = { name, tests: tests.length, failures: having('failure'), errors: having('error') };
  const time = seconds.toFixed(3);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ ...totals, time })}>`,
    `  <testsuite${attributes({ ...totals, skipped: having('skipped'), time })}>`,
    '    <properties>',
    `      <property${attributes({ name: 'stack', value: stack.name })}/>`,
    ...packageChanges.map((value) => `      <property${attributes({ name: 'package-change', value })}/>`),
    '    </properties>',
    ...tests.map(caseElement),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}

function printedCase(result: CaseResult, classname: string, rerun: Rerun): TestCase {
  const { status, reason, filters, seconds, verified } = result;
  const test = {
    name: caseTitle(result),
    classname,
    seconds,
    notes: [...unsureNotes(result), ...newMessageNotes(result)],
  };
  const message = [reason, result.message].filter(Boolean).join(': ');
  switch (status) {
    case 'passed':
      return verified || result.recorded
        ? test
        : { ...test, notes: [...test.notes, 'unverified: not compared with a stored digest'] };
    case 'skipped':
      return { ...test, outcome: { tag: 'skipped', message } };
    case 'known-failure':
      return { ...test, outcome: { tag: 'skipped', message: `known failure: ${message}` } };
    case 'failed': {
      const cause = result.change ? [`cause: ${result.change.cause}`] : [];
      const explanation = isCompared(result) ? [] : mismatchLines(result);
      const pipeline = `filters: ${filters.join(' → ') || 'none'}`;
      const lines = [message, ...explanation, ...cause, pipeline, `rerun: ${rerun(result)}`];
      const summary = [message, ...explanation].join('; ');
      return { ...test, outcome: { tag: 'failure', type: reason, message: summary, lines } };
    }
  }
}

function obsoleteCase({ why, ...row }: ObsoleteRow, classname: string): TestCase {
  return {
    name: `obsolete row: ${rowTitle(row)}`,
    classname,
    outcome: { tag: 'failure', type: 'obsolete-row', message: why, lines: [why, 'Remove it with -u --strict.'] },
  };
}

function warningCase({ code, message }: Warning, classname: string, fails = false): TestCase {
  const outcome = fails
    ? { tag: 'failure' as const, type: code, message, lines: [message] }
    : { tag: 'skipped' as const, message };
  return { name: `warning: ${code}: ${message}`, classname, outcome };
}

function interruption({ cases }: RunResults, classname: string): TestCase {
  const message = `The run was interrupted: ${counts(cases)}`;
  return { name: 'the run came to its end', classname, outcome: { tag: 'error', type: 'interrupted', message } };
}

function caseElement({ name, classname, seconds = 0, outcome, notes = [] }: TestCase): string {
  const start = `    <testcase${attributes({ name, classname, time: seconds.toFixed(3) })}`;
  const output = notes.length > 0 ? `<system-out>${notes.map(escaped).join('\n')}</system-out>` : '';
  if (!outcome) return output ? `${start}>${output}</testcase>` : `${start}/>`;
  const { tag, type, message, lines = [] } = outcome;
  return `${start}><${tag}${attributes({ type, message })}>${lines.map(escaped).join('\n')}</${tag}>${output}</testcase>`;
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escaped(String(value))}"`))
    .join('');
}

// XML 1.0 cannot hold most control characters even as references, so they are spelled out.
function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
