import type { Stack } from '../../stack/stack.js';
import type { CaseResult } from '../results.js';
import type { Settings } from '../settings.js';
import type { ShardRecord } from '../shards/shard-record.js';
import { misplacedFilterWarnings, unusedOverlays, unusedOverlayWarnings } from './unused-overlays.js';
import type { Warning } from './warning.js';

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
