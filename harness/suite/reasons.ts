/** Why a case can fail, in order of precedence. */
export const REASONS = [
  'invalid-ppd',
  'rejected',
  'missing-filter',
  'filter-failed',
  'timeout',
  'empty-output',
  'output-limit',
  'digest-mismatch',
  'unstable',
  'replay-mismatch',
  'check-failed',
  'unexpected-pass',
] as const;

export type Reason = (typeof REASONS)[number];
