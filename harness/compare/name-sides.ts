import type { RunFlags } from '../model/run-flags.js';
import { resolveSettings } from '../plan/settings.js';
import { withDefaults } from '../stack/sandbox.js';
import { SetupError } from '../system/setup-error.js';

export interface GivenSides {
  before?: string;
  after?: string;
  beforeOverlays?: string[];
}

/** Names both sides where a stack was named once or not at all, which leaves the overlays as the only difference. */
export async function nameSides<T extends RunFlags & GivenSides>(
  given: T,
): Promise<T & { before: string; after: string }> {
  const { before, after, overlays = [], beforeOverlays = [] } = given;
  if (before !== undefined && after !== undefined) return { ...given, before, after };
  if (overlays.length + beforeOverlays.length === 0) {
    throw new SetupError(
      'There is nothing to compare. Name two stacks or dumps, or two builds with --before-overlay OLD --overlay NEW.',
    );
  }
  const named = before ?? after;
  if (named !== undefined) return { ...given, before: named, after: named };
  const { stack } = withDefaults((await resolveSettings(given)).stack);
  return { ...given, before: stack, after: stack, stack: undefined };
}
