import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparisonLines } from '../../harness/report/changes.js';
import { junitReport } from '../../harness/report/junit.js';
import { markdownSummary } from '../../harness/report/markdown.js';

const ODD = '<b a="1">&amp;]]>|```\n# \x1b[31m\0\uffff';
const SPELLED = '<b a="1">&amp;]]>|```\\x0a# \\x1b[31m\\x00\\uffff';
const rerun = ({ ppd }) => `ppdproof run --grep ${ppd}`;
const passed = { ppd: 'a.ppd', doc: 'text.pdf', options: {}, status: 'passed', verified: true, filters: [] };
const failed = (ppd, message) => ({ ...passed, ppd, message, status: 'failed', reason: 'filter-failed' });
const results = (cases, more = {}) => ({
  stack: { name: 'host' },
  packageChanges: [],
  obsolete: [],
  interrupted: false,
  seconds: 1,
  cases,
  ...more,
});

function parsed(run) {
  const script = `import json, sys, xml.etree.ElementTree as E
print(json.dumps([dict(e.attrib, tag=e.tag, text=e.text) for e in E.parse(sys.stdin.buffer).iter()]))`;
  const json = execFileSync('/usr/bin/python3', ['-c', script], { input: junitReport(run, rerun), encoding: 'utf8' });
  return (tag) => JSON.parse(json).filter((element) => element.tag === tag);
}

test('JUnit keeps names and messages as text, and skips known failures', () => {
  const all = parsed(results([passed, failed(ODD, ODD), { ...failed('k.ppd', 'old'), status: 'known-failure' }]));
  expect(all('testsuite')).toMatchObject([{ tests: '3', failures: '1', errors: '0', skipped: '1' }]);
  expect(all('testcase')[1].name).toBe(`${SPELLED} › text.pdf`);
  expect(all('failure')[0].text).toContain(`rerun: ppdproof run --grep ${SPELLED}`);
  expect(all('skipped')[0].message).toBe('known failure: filter-failed: old');
});

test('JUnit is well-formed for any text', () => {
  const texts = fc.sample(fc.string({ unit: 'binary' }), { seed: 1, numRuns: 200 });
  expect(parsed(results([...texts, '\ud800'].map((text) => failed(text, text))))('failure')).toHaveLength(201);
});

test.each([
  ['an obsolete row', { obsolete: [{ ppd: 'b', doc: 'c', options: '', why: 'gone' }] }, 'failure'],
  ['an interruption', { interrupted: true }, 'error'],
])('%s does not look green', (_, more, tag) => {
  expect(parsed(results([passed], more))(tag)).toHaveLength(1);
  expect(markdownSummary(results([passed], more), rerun)).toMatch(/^## ❌/);
});

test('the summary is green only if a case passed', () => {
  expect(markdownSummary(results([passed]), rerun)).toMatch(/^## ✅/);
  expect(markdownSummary(results([]), rerun)).toContain('No case passed');
});

test('the summary holds names and messages in code that they cannot end', () => {
  const text = markdownSummary(results([failed(ODD, ODD)], { packageChanges: [ODD] }), rerun);
  expect(text).toContain(`\`\`\`\`sh\nppdproof run --grep ${SPELLED}\n\`\`\`\`\n`);
  expect(text.replace(/^````\w+\n[^]*?\n````$/gm, '')).not.toMatch(/[<|]/);
});

test('the summary stays small, and counts what it leaves out', () => {
  const cases = Array.from({ length: 300 }, (_, index) => failed('語'.repeat(3000), 'x'.repeat(index + 3000)));
  const text = markdownSummary(results(cases), rerun);
  expect(Buffer.byteLength(text)).toBeLessThan(300_000);
  expect(text).toContain('And 280 failed cases');
});

test('every report counts the verdicts that were not sure', () => {
  const change = { verdict: 'rendering', cause: 'pixels', words: [], settings: [], metadata: [] };
  const unsure = { ...passed, change: { ...change, unsure: ['a dithered area differs'] } };
  const run = results([unsure, { ...unsure, ppd: 'b.ppd' }, { ...passed, ppd: 'c.ppd', change }]);
  for (const text of [comparisonLines(run, rerun).join('\n'), markdownSummary(run, rerun)]) {
    expect(text).toContain('2 cases: a dithered area differs');
    expect(text).toContain(', 2 not sure');
  }
  expect(parsed(run)('system-out').map(({ text }) => text)).toEqual(Array(2).fill('Not sure: a dithered area differs'));
});
