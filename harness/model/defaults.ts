/** Seconds for one job. */
export const DEFAULT_TIMEOUT = 120;
/** Megabytes for one job. */
export const DEFAULT_MAX_OUTPUT = 2048;
