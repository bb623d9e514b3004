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
export type UnjudgedNote = z.infer<typeof unjudgedCheck>;

export interface CheckResult {
  findings: Finding[];
  unjudged: UnjudgedNote[];
}

/** A fault that a check found, or its note on what it could not judge. A check returns none if all is well. */
export type Diagnostic = Finding | UnjudgedNote;

export function finding(check: Check, expected: string, seen: string): Finding {
  return { check, message: `expected ${expected}, saw ${seen}`, expected, seen };
}

export function isFinding(diagnostic: Diagnostic): diagnostic is Finding {
  return 'message' in diagnostic;
}

/** The first finding, or else the first note, as a list of at most one. */
export function worstOf(diagnostics: Diagnostic[]): Diagnostic[] {
  return [...diagnostics.filter(isFinding), ...diagnostics].slice(0, 1);
}

export function findingText({ check, message }: Finding): string {
  return `${check}: ${message}`;
}
