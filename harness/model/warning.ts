export const WARNING_CODES = ['unused-overlay', 'unknown-option', 'unmatched-entry', 'orphaned-digest'] as const;

/** A way in which a run tests less than it seems to. */
export interface Warning {
  code: (typeof WARNING_CODES)[number];
  message: string;
}
