import type { Trial } from '../trial.js';
import { DATA_TRIALS } from './data.js';
import { HARMLESS_TRIALS } from './harmless.js';
import { HEALTHY_TRIALS } from './healthy.js';
import { OPTION_TRIALS } from './options.js';
import { PAGE_TRIALS } from './pages.js';
import { SMALL_MARK_TRIALS } from './small-marks.js';

/** The right results are model-labelled, from what each row plants and from the languages' specifications. */
export const TRIALS: Trial[] = [
  ...DATA_TRIALS,
  ...OPTION_TRIALS,
  ...PAGE_TRIALS,
  ...SMALL_MARK_TRIALS,
  ...HARMLESS_TRIALS,
  ...HEALTHY_TRIALS,
];
