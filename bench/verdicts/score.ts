import type { CaseResult, Verdict } from '../../harness/index.js';
import { EDIT_FAILED } from './suite.js';
import type { Command, RightFindings, RightVerdict, Trial } from './trial.js';

/** `wrong name` is a result with the right exit code, and another verdict or check than the right one. */
export type Outcome = 'caught' | 'missed' | 'passed' | 'false alarm' | 'wrong name' | 'not judged';

export interface Score {
  id: string;
  kind: string;
  command: Command;
  isFault: boolean;
  outcome: Outcome;
  isRight: boolean;
  /** The result names a limit that it may have run into. */
  isUnsure?: boolean;
  expected: string;
  seen: string;
}

/** What the product said of one trial. `checkBefore` is `--check` without the trial's change. */
export type Results = Partial<Record<Command | 'checkBefore', CaseResult>>;

const PASSING: readonly Verdict[] = ['identical', 'metadata', 'rendering'];
/** The reasons of a case that reached the printer whole. */
const PRINTED: readonly (string | undefined)[] = [undefined, 'digest-mismatch', 'check-failed'];

export const isFaultVerdict = ({ verdicts }: RightVerdict) => !verdicts.some((each) => PASSING.includes(each));
export const isFaultFinding = ({ checks }: RightFindings) => checks.length > 0;

/** Why the results say nothing about this trial, if so. Such a trial is never scored. */
export function findError(trial: Trial, { compare, check, checkBefore }: Results): string | undefined {
  if ((trial.compare && !compare) || (trial.check && !check)) return 'its case was not run';
  for (const result of [compare, check]) {
    if (!result) continue;
    const { message = '' } = result;
    if (result.status === 'skipped') return `its case was skipped: ${message}`;
    const isAsPlanned = trial.failure
      ? !hasPrinted(result) && trial.failure.test(message) && !message.includes(EDIT_FAILED)
      : hasPrinted(result);
    if (!isAsPlanned) return trial.failure ? `it did not fail as planted: ${message}` : `it did not print: ${message}`;
  }
  if (checkBefore && !hasPrinted(checkBefore)) return `it does not print without its change: ${checkBefore.message}`;
  if (!compare) return undefined;
  if (compare.expected === undefined)
    return compare.verified ? 'its change left the output as it was' : `the side before failed: ${compare.message}`;
  if (check && check.digest !== compare.digest) return 'it gave compare and --check different outputs';
  return undefined;
}

function hasPrinted({ reason, digest }: CaseResult): boolean {
  return digest !== undefined && PRINTED.includes(reason);
}

export function scoreTrial({ id, kind, ...right }: Trial, { compare, check, checkBefore }: Results): Score[] {
  const scores: Score[] = [];
  if (right.compare && compare) scores.push({ id, kind, command: 'compare', ...scoreVerdict(right.compare, compare) });
  if (right.check && check)
    scores.push({ id, kind, command: 'check', ...scoreFindings(right.check, check, checkBefore) });
  return scores;
}

type Judgement = Omit<Score, 'id' | 'kind' | 'command'>;

function scoreVerdict(right: RightVerdict, { change, status }: CaseResult): Judgement {
  const isFault = isFaultVerdict(right);
  const isExact = change?.exact === true;
  const hasRightName = right.verdicts.some((each) => each === change?.verdict) && (isExact || !right.exact);
  const outcome = outcomeOf(isFault, status === 'failed', hasRightName);
  return {
    isFault,
    outcome,
    isRight: outcome === 'caught' || outcome === 'passed',
    isUnsure: change?.unsure !== undefined || change?.verdict === 'unknown',
    expected: right.verdicts.join(' or ') + (right.exact ? ', exact' : ''),
    seen: `${change?.verdict}${isExact ? ', exact' : ''} (${[...(change?.words ?? []), ...(change?.unsure ?? [])].join('; ')})`,
  };
}

function scoreFindings(right: RightFindings, result: CaseResult, before?: CaseResult): Judgement {
  const { checks, mayBeUnjudged = false } = right;
  const isFault = isFaultFinding(right);
  // A finding that the job also gets without the fault has not found the fault.
  const findings = (result.findings ?? []).filter(
    ({ check }) => !before?.findings?.some((earlier) => earlier.check === check),
  );
  const hasRightName = !isFault || findings.some(({ check }) => checks === 'any' || checks.includes(check));
  // `blank` and `layout` are left unjudged only if the pages were not looked at.
  const unjudged = result.unjudged?.find(({ check }) => check === 'blank' || check === 'layout');
  const isUnjudged = findings.length === 0 && unjudged !== undefined && (!isFault || mayBeUnjudged);
  const outcome = isUnjudged ? 'not judged' : outcomeOf(isFault, findings.length > 0, hasRightName);
  const names = checks === 'any' ? 'a finding' : checks.join(' or ') || 'no finding';
  const found = findings.map(({ check, message }) => `${check} (${message})`).join(', ');
  return {
    isFault,
    outcome,
    isRight: outcome === 'caught' || outcome === 'passed' || (isUnjudged && mayBeUnjudged),
    expected: names + (mayBeUnjudged ? ', or not judged' : ''),
    seen:
      found || (unjudged ? `not judged (${unjudged.why})` : before?.findings?.length ? 'no new finding' : 'no finding'),
  };
}

function outcomeOf(isFault: boolean, hasFailed: boolean, hasRightName: boolean): Outcome {
  if (isFault !== hasFailed) return isFault ? 'missed' : 'false alarm';
  if (!hasRightName) return 'wrong name';
  return isFault ? 'caught' : 'passed';
}

/** The scores that are wrong and not marked so, or marked and right. A wrong verdict must also say that it is not sure. */
export function surprises(scores: Score[], wrongToday: Record<Command, readonly string[]>): Score[] {
  return scores.filter(
    ({ id, command, isRight, isUnsure }) =>
      isRight === wrongToday[command].includes(id) || (!isRight && isUnsure === false),
  );
}
