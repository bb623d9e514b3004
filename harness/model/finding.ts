import { z } from 'zod';

/** The names in results and known failures. `check/checks.ts` has the code for each. */
export const CHECKS = [
  'blank',
  'pages',
  'copies',
  'paper',
  'orientation',
  'colour',
  'duplex',
  'option-ignored',
  'layout',
  'decode',
] as const;
export type Check = (typeof CHECKS)[number];

export const checkFinding = z.object({
  check: z.enum(CHECKS),
  message: z.string(),
  expected: z.string(),
  seen: z.string(),
});
export type Finding = z.infer<typeof checkFinding>;

export const unjudgedCheck = z.object({ check: z.enum(CHECKS), why: z.string() });
export type Unjudged = z.infer<typeof unjudgedCheck>;

export interface CheckResult {
  findings: Finding[];
  unjudged: Unjudged[];
}

/** One thing that a check reports. It returns an empty list if all is well. */
export type Remark = Finding | Unjudged;

export function finding(check: Check, expected: string, seen: string): Finding {
  return { check, message: `expected ${expected}, saw ${seen}`, expected, seen };
}

export function isFinding(remark: Remark): remark is Finding {
  return 'message' in remark;
}

export function findingText({ check, message }: Finding): string {
  return `${check}: ${message}`;
}
