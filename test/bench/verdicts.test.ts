import { describe, expect, test } from 'vitest';
import { TRIALS } from '../../bench/verdicts/catalogue/index.js';
import { WRONG_TODAY } from '../../bench/verdicts/catalogue/wrong-today.js';
import { rewriteOutput } from '../../bench/verdicts/edits.js';
import { LASERJET } from '../../bench/verdicts/printers.js';
import { runTrials } from '../../bench/verdicts/run-trials.js';
import { findError, isFaultFinding, isFaultVerdict, scoreTrial, surprises } from '../../bench/verdicts/score.js';
import { scoreTable } from '../../bench/verdicts/table.js';
import { COMMANDS, finds, PASSES, verdict } from '../../bench/verdicts/trial.js';
import { FAILING_VERDICTS } from '../../harness/model/change.js';
import { withScratch } from '../../harness/system/scratch.js';
import { slowTest } from '../support/project.js';

const PRINTED = { status: 'passed', digest: 'new', verified: true };
const compared = (name, more = {}) => ({
  ...PRINTED,
  status: FAILING_VERDICTS.includes(name) ? 'failed' : 'passed',
  expected: 'old',
  change: { verdict: name, words: [], ...more },
});
const checked = (found = [], unjudged = []) => ({
  ...PRINTED,
  findings: found.map((check) => ({ check })),
  unjudged: unjudged.map((check) => ({ check })),
});
const stopped = (message) => ({ ...compared('broken'), reason: 'filter-failed', digest: undefined, message });

test.for([
  [verdict('content'), compared('content'), 'caught', true],
  [verdict('settings', 'broken'), compared('broken'), 'caught', true],
  [verdict('content'), compared('rendering'), 'missed', false],
  [verdict('broken'), compared('unknown'), 'wrong name', false],
  [verdict('rendering'), compared('rendering'), 'passed', true],
  [verdict('rendering'), compared('content'), 'false alarm', false],
  [verdict('metadata'), compared('rendering'), 'wrong name', false],
  [{ ...verdict('rendering'), exact: true }, compared('rendering'), 'wrong name', false],
  [{ ...verdict('rendering'), exact: true }, compared('rendering', { exact: true }), 'passed', true],
])('compare: for %j, %j is %s', ([right, compare, outcome, isRight]) => {
  expect(scoreTrial({ compare: right }, { compare })).toMatchObject([{ command: 'compare', outcome, isRight }]);
});

test.for([
  [finds('marks', 'blank'), { check: checked(['paper', 'blank']) }, 'caught', true],
  [{ checks: 'any' }, { check: checked(['paper']) }, 'caught', true],
  [finds('marks'), { check: checked(['orientation']) }, 'wrong name', false],
  [finds('marks'), { check: checked() }, 'missed', false],
  [finds('decode'), { check: checked([], ['blank']) }, 'missed', false],
  [finds('blank'), { check: checked(['blank']), checkBefore: checked(['blank']) }, 'missed', false],
  [{ checks: 'any', mayBeUnjudged: true }, { check: checked([], ['blank']) }, 'not judged', true],
  [{ checks: 'any', mayBeUnjudged: true }, { check: checked() }, 'missed', false],
  [PASSES, { check: checked([], ['duplex']) }, 'passed', true],
  [PASSES, { check: checked(['layout']) }, 'false alarm', false],
  [PASSES, { check: checked([], ['blank']) }, 'not judged', false],
])('--check: for %j, %j is %s', ([right, results, outcome, isRight]) => {
  expect(scoreTrial({ check: right }, results)).toMatchObject([{ command: 'check', outcome, isRight }]);
});

describe('a trial that did not work is an error', () => {
  const FAULT = { compare: verdict('broken') };
  const CRASH = { ...FAULT, failure: /signal 11/ };

  test.for([
    [FAULT, {}, /not run/],
    [FAULT, { compare: { ...compared('identical'), expected: undefined } }, /left the output as it was/],
    [FAULT, { compare: { ...compared('fixed'), expected: undefined, verified: false } }, /side before failed/],
    [FAULT, { compare: { ...compared('identical'), status: 'skipped' } }, /skipped/],
    [FAULT, { compare: stopped('status 1') }, /did not print/],
    [CRASH, { compare: stopped('status 1') }, /did not fail as planted/],
    [CRASH, { compare: stopped('signal 11: scorecard: the edit failed') }, /did not fail as planted/],
    [{ ...FAULT, check: PASSES }, { compare: compared('broken'), check: { ...checked(), digest: 'x' } }, /different/],
  ])('%j with %j', ([trial, results, error]) => expect(findError(trial, results)).toMatch(error));

  test('but one that failed as planted is not', () => {
    expect(findError(CRASH, { compare: stopped('killed by signal 11') })).toBeUndefined();
    expect(findError(FAULT, { compare: compared('rendering') })).toBeUndefined();
  });

  slowTest('with real filters, if its edit matches nothing or dies', async () => {
    const [model] = TRIALS;
    const trials = ['s/no such bytes//', 'die "gave up"'].map((code, index) => ({
      id: `trial-${index}`,
      printer: LASERJET,
      document: model.document,
      change: [rewriteOutput(LASERJET, code)],
      ...FAULT,
    }));
    const results = await withScratch((scratch) => runTrials(trials, scratch));
    expect([...results].map(([trial, each]) => findError(trial, each))).toEqual([
      expect.stringContaining('changed nothing'),
      expect.stringContaining('gave up'),
    ]);
  });
});

test('a wrong row that is not marked is a surprise, and so is a marked row that is right', () => {
  const scores = [
    { id: 'right', command: 'compare', isRight: true },
    { id: 'known', command: 'compare', isRight: false },
    { id: 'known', command: 'check', isRight: false },
    { id: 'corrected', command: 'check', isRight: true },
  ];
  expect(surprises(scores, { compare: ['known'], check: ['corrected'] })).toEqual(scores.slice(2));
});

test('the table counts by kind', () => {
  const scores = [
    { kind: 'a', isFault: true, outcome: 'caught' },
    { kind: 'a', isFault: true, outcome: 'missed' },
    { kind: 'b', isFault: false, outcome: 'false alarm', isUnsure: true },
  ];
  expect(scoreTable(scores).replaceAll(' ', '').split('\n').slice(2)).toEqual([
    '|a|2|1|1||||||',
    '|b||||1|1|||1|',
    '|all|2|1|1|1|1|||1|',
  ]);
});

describe('the catalogue', () => {
  test('has at least 200 rows with distinct ids, a third of them healthy or harmless', () => {
    const isFault = ({ compare, check }) => (compare && isFaultVerdict(compare)) || (check && isFaultFinding(check));
    expect(new Set(TRIALS.map(({ id }) => id)).size).toBe(TRIALS.length);
    expect(TRIALS.length).toBeGreaterThanOrEqual(200);
    expect(TRIALS.filter((trial) => !isFault(trial)).length).toBeGreaterThanOrEqual(TRIALS.length / 3);
  });

  test('compares exactly the rows that have a change, which shows that the change took effect', () => {
    expect(TRIALS.filter(({ change, compare, check }) => !change !== !compare || !(compare ?? check))).toEqual([]);
  });

  test('has one set of attributes for each name of a printer', () => {
    const attributes = new Map(TRIALS.map(({ printer }) => [printer.name, printer.attributes]));
    expect(TRIALS.filter(({ printer }) => printer.attributes !== attributes.get(printer.name))).toEqual([]);
  });

  test.for(COMMANDS)('marks only rows that %s is scored on', (command) => {
    expect(WRONG_TODAY[command].filter((id) => !TRIALS.some((trial) => trial.id === id && trial[command]))).toEqual([]);
  });
});

test('a listed row still fails the scorecard if its wrong verdict is sure', () => {
  const score = (id, isUnsure) => ({ id, command: 'compare', isRight: false, isUnsure });
  const scores = [score('sure', false), score('not-sure', true)];
  expect(surprises(scores, { compare: ['sure', 'not-sure'], check: [] })).toEqual([scores[0]]);
});
