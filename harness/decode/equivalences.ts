import type { Equivalences } from './model.js';

/** The rows that the tables of all languages have. */
export const COMMON_EQUIVALENCES = {
  metadata: { name: 'comments or version strings', reason: 'A printer does not act on them.' },
  derived: { name: 'lengths or counts', reason: 'They follow from the data, and are settings while that is the same.' },
  wrapperLines: {
    name: 'the spelling of PJL or EJL lines',
    reason: 'Each line is a setting. A printer takes CR LF as LF, and any white space between words as one space.',
  },
} satisfies Equivalences;
