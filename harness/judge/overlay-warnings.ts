import { dirname, join } from 'node:path';
import { missingFilterPath } from '../cups/missing-filter.js';
import { serverRootSeed } from '../cups/scheduler-files.js';
import { serverBin, type Stack } from '../stack/stack.js';
import type { CaseResult, ShardRecord } from '../model/results.js';
import type { Warning } from '../model/warning.js';

/** What one stack did with a case. */
export type FilterUse = Pick<CaseResult, 'filters' | 'message'>;

interface Scope {
  isPartial: boolean;
  shard?: ShardRecord;
  /** The stack is the first side of a comparison. */
  isBefore?: boolean;
  note(text: string): void;
}

const BEFORE = 'On the side before: ';

/** Only a run of all cases can call an overlay unused. A shard notes them in its record, for `merge`. */
export function overlayWarnings(
  stack: Stack,
  cases: readonly FilterUse[],
  { isPartial, shard, isBefore = false, note }: Scope,
): Warning[] {
  const misplaced = misplacedFilterWarnings(stack, cases, isBefore);
  if (isPartial) return misplaced;
  const unused = unusedOverlays(stack, note);
  if (shard) shard[isBefore ? 'unusedBeforeOverlays' : 'unusedOverlays'] = unused;
  const names = stack.overlays.filter((_, index) => !shard && unused.includes(index));
  return [...misplaced, ...unusedOverlayWarnings(names, misplaced, isBefore)];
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

/** An overlay has its own build of a filter that these cases ran or lacked, but not where CUPS looks. */
function misplacedFilterWarnings(stack: Stack, cases: readonly FilterUse[], isBefore: boolean): Warning[] {
  const folder = `${serverBin(stack)}/filter`;
  const ran = cases.flatMap(({ filters }) => filters.map((name) => `${folder}/${name}`));
  const missing = new Set(cases.flatMap(({ message = '' }) => missingFilterPath(message) ?? []));
  // A filter that ran from the absolute path in its PPD is not in CUPS's folder, and need not be.
  const wanted = new Set([...[...new Set(ran)].filter((path) => stack.files.resolve(path)), ...missing]);
  return [...wanted].flatMap((expected) =>
    stack.overlayUse.misplaced(expected).map(({ overlay, path }): Warning => {
      const verb = missing.has(expected) ? 'looks for' : 'runs';
      const isTooDeep = expected.endsWith(path);
      const isWrapped = path.endsWith(expected);
      const step =
        isTooDeep || isWrapped
          ? 'Give an overlay whose top folder holds usr/'
          : `Install it under ${dirname(expected)}`;
      const message = `CUPS ${verb} ${expected}, not ${join(overlay, path)}, which the overlay puts at ${path}. ${step}.`;
      return { code: 'unused-overlay', message: (isBefore ? BEFORE : '') + message };
    }),
  );
}

/** Leaves out an overlay that an `earlier` warning explains already. */
export function unusedOverlayWarnings(
  unused: readonly string[],
  earlier: readonly Warning[],
  isBefore = false,
): Warning[] {
  return unused
    .filter(
      (overlay) => !earlier.some(({ code, message }) => code === 'unused-overlay' && message.includes(`${overlay}/`)),
    )
    .map((overlay) => ({
      code: 'unused-overlay',
      message: `${isBefore ? BEFORE : ''}No case read or ran a file of the overlay ${overlay}. It must be laid out as \`make install DESTDIR=dir\` leaves it, with usr/ at its top, and the PPDs must use it.`,
    }));
}
