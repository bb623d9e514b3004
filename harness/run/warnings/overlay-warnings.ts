import type { Stack } from '../../stack/stack.js';
import type { CaseResult } from '../../model/results.js';
import type { Settings } from '../../plan/settings.js';
import type { ShardRecord } from '../../plan/shards/shard-record.js';
import { misplacedFilterWarnings, unusedOverlays, unusedOverlayWarnings } from '../../judge/overlay-warnings.js';
import type { Warning } from '../../model/warning.js';

/** Only a run of all cases can call an overlay unused. A shard leaves that to `merge`, through its record. */
export function overlayWarnings(
  stack: Stack,
  cases: readonly CaseResult[],
  settings: Settings,
  shard?: ShardRecord,
): Warning[] {
  const misplaced = misplacedFilterWarnings(stack, cases);
  if (settings.grep !== undefined || settings.lastFailed || settings.signal?.aborted) return misplaced;
  const unused = unusedOverlays(stack, (text) => settings.onEvent?.({ type: 'note', text }));
  if (shard) shard.unusedOverlays = unused;
  const names = stack.overlays.filter((_, index) => !shard && unused.includes(index));
  return [...misplaced, ...unusedOverlayWarnings(names, misplaced)];
}
