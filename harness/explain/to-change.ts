import { severity, type Change } from '../model/change.js';
import type { Difference } from './difference.js';

interface Blame {
  stage?: string;
  /** What the cause names as its possible origins. The default is the stage. */
  suspects?: string[];
  isNewDocument?: boolean;
  /** A second change, which the summary must not hide. */
  also?: string;
}

/** Makes a `Change`, with the `cause` that reports group cases by. Stored results hold these strings. */
export function toChange(
  { verdict, words, summary, settings, metadata, exact, unsure }: Omit<Difference, 'opaque' | 'pages'>,
  { stage, suspects = stage ? [stage] : [], isNewDocument, also }: Blame = {},
): Change {
  // Harmless changes are one cause to review, whichever filter made them.
  const isHarmless = severity(verdict) <= severity('rendering') || verdict === 'fixed';
  const origin = isNewDocument ? 'the document' : isHarmless ? '' : suspects.join(' or ');
  const cause = `${origin && `${origin}: `}${summary}${also ? `, and ${also}` : ''}`;
  return {
    verdict,
    stage,
    words,
    cause,
    settings,
    metadata,
    exact: verdict === 'rendering' ? exact : undefined,
    unsure: verdict === 'rendering' || verdict === 'content' ? unsure : undefined,
  };
}
