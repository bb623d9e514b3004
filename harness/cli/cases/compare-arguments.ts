import { existsSync } from 'node:fs';
import { HOST } from '../../stack/sources/sources.js';
import { testControlNames } from '../../suite/control.js';
import { openSuite } from '../../suite/suite.js';
import { SetupError } from '../../system/setup-error.js';
import type { CompareFlags } from './case-flags.js';

/** Reads `BEFORE AFTER [CONTROL]`, or with an overlay also `[STACK] [CONTROL]`. */
export function compareArguments(
  words: readonly string[],
  { suite, overlay, beforeOverlay }: Pick<CompareFlags, 'suite' | 'overlay' | 'beforeOverlay'>,
): { before?: string; after?: string; control?: string } {
  const [before, after, control] = words;
  const asSides = { before, after, control };
  const last = words.at(-1);
  if (last === undefined || control !== undefined || !(overlay ?? beforeOverlay)) return asSides;
  if (!testControlNames(openSuite(suite)).includes(last)) return asSides;
  if (last !== HOST && !existsSync(last)) return { before: words.at(-2), control: last };
  // Without --before-overlay, two arguments have always been two sides.
  if (after !== undefined && !beforeOverlay) return asSides;
  throw new SetupError(
    `${last} is the name of a control, and may also be a stack or a dump. Give all three: compare BEFORE AFTER CONTROL`,
  );
}
