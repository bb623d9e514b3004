export const CHECKS = [
  'blank',
  'pages',
  'copies',
  'paper',
  'orientation',
  'colour',
  'duplex',
  'option-ignored',
] as const;
export type Check = (typeof CHECKS)[number];

export interface Finding {
  check: Check;
  message: string;
  expected: string;
  seen: string;
}

export interface Unjudged {
  check: Check;
  why: string;
}

/** What a check has to say; nothing, if all is well. */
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
