export { FakePrinter, type FakePrinterOptions, type Job } from '../fake-printer/index.js';
export { compare, type CompareOptions } from './compare/compare.js';
export type { Change, Verdict } from './run/change.js';
export type { CaseName, CaseState, Reason } from './run/case.js';
export { hasFailed, type CaseResult, type RunEvent, type RunResults, type Status } from './run/results.js';
export { listCases, run } from './run/run.js';
export type { RunOptions } from './run/settings.js';
export { merge, type MergeOptions } from './run/shards/merge.js';
export { SetupError } from './system/setup-error.js';
