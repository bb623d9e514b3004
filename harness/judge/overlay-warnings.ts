import { basename, join } from 'node:path';
import { serverRootSeed } from '../cups/scheduler-files.js';
import { serverBin, type Stack } from '../stack/stack.js';
import type { CaseResult, ShardRecord } from '../model/results.js';
import type { Warning } from '../model/warning.js';

/** Only a run of all cases can show that an overlay is unused. A shard lists its unused ones in its record, for `merge`. */
export function overlayWarnings(
  stack: Stack,
  cases: readonly CaseResult[],
  { isPartial, shard, note }: { isPartial: boolean; shard?: ShardRecord; note(text: string): void },
): Warning[] {
  const misplaced = misplacedFilterWarnings(stack, cases);
  if (isPartial) return misplaced;
  const unused = unusedOverlays(stack, note);
  if (shard) shard.unusedOverlays = unused;
  const names = stack.overlays.filter((_, index) => !shard && unused.includes(index));
  return [...misplaced, ...unusedOverlayWarnings(names, misplaced)];
}

/** The positions of the overlays that no case used. If that is not known, it reports a note and returns none. */
function unusedOverlays(stack: Stack, onNote: (text: string) => void): number[] {
  const { overlays, overlayUse } = stack;
  // The scheduler reads copies of these.
  for (const name of serverRootSeed(stack).keys()) overlayUse.noteRead(`/etc/cups/${name}`);
  const { unused, untraced } = overlayUse;
  if (!untraced) return overlays.flatMap((overlay, index) => (unused.has(overlay) ? [index] : []));
  for (const overlay of unused) onNote(`It is not known whether any case used the overlay ${overlay}: ${untraced}`);
  return [];
}

/** An overlay has its own build of a filter that these cases ran, but not where CUPS looks. */
function misplacedFilterWarnings(stack: Stack, cases: readonly CaseResult[]): Warning[] {
  const folder = `${serverBin(stack)}/filter`;
  return stack.overlayUse
    .misplaced(folder, new Set(cases.flatMap(({ filters }) => filters)))
    .map(({ overlay, path }) => {
      const step = path.includes('/cups/filter/')
        ? `Install it under ${folder}`
        : 'Give --overlay the folder that holds usr/';
      const message = `CUPS runs ${folder}/${basename(path)}, not ${join(overlay, path)}, which the overlay puts at ${path}. ${step}.`;
      return { code: 'unused-overlay', message };
    });
}

/** Leaves out an overlay that an `earlier` warning explains already. */
export function unusedOverlayWarnings(unused: readonly string[], earlier: readonly Warning[]): Warning[] {
  return unused
    .filter(
      (overlay) => !earlier.some(({ code, message }) => code === 'unused-overlay' && message.includes(`${overlay}/`)),
    )
    .map((overlay) => ({
      code: 'unused-overlay',
      message: `No case read or ran a file of the overlay ${overlay}. It must be laid out as \`make install DESTDIR=dir\` leaves it, with usr/ at its top, and the PPDs must use it.`,
    }));
}
