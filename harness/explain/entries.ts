import type { Setting } from '../decode/model.js';
import type { EntryChange } from '../model/change.js';

const SHOWN_VALUES = 4;

/** For each name whose values differ, what they were and are. Entries that only moved count too: order matters to a printer. */
export function diffEntries(before: readonly Setting[], after: readonly Setting[]): EntryChange[] {
  const [old, fresh] = [valuesByName(before), valuesByName(after)];
  const changes = [...new Set([...old.keys(), ...fresh.keys()])].flatMap((name) =>
    diffValues(name, old.get(name) ?? [], fresh.get(name) ?? []),
  );
  const moved =
    changes.length === 0
      ? before.findIndex((entry, at) => entry.name !== after[at]?.name || entry.after !== after[at].after)
      : -1;
  if (moved < 0) return changes;
  const place = (entry: Setting | undefined) => entry && `${entry.name} on page ${entry.after + 1}`;
  return [{ name: 'the order of commands', before: place(before[moved]), after: place(after[moved]) }];
}

/** "`@PJL SET RESOLUTION` 600 → 1200" */
export function entryWords({ name, before, after }: EntryChange): string {
  if (before === undefined) return `\`${name}\` is new${after ? `: ${after}` : ''}`;
  if (after === undefined) return `\`${name}\` is gone${before ? `; it was ${before}` : ''}`;
  return `\`${name}\` ${before || '(empty)'} → ${after || '(empty)'}`;
}

function valuesByName(entries: readonly Setting[]): Map<string, string[]> {
  const values = new Map<string, string[]>(entries.map(({ name }) => [name, []]));
  for (const { name, value } of entries) values.get(name)?.push(value);
  return values;
}

function diffValues(name: string, before: string[], after: string[]): EntryChange[] {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  if (same === before.length && same === after.length) return [];
  if (before.length !== after.length) return [{ name, before: list(before, same), after: list(after, same) }];
  // The same change on every page is one change.
  const pairs = new Map(
    before.flatMap((value, at) =>
      value === after[at] ? [] : [[`${value}\0${after[at]}`, { name, before: value, after: after[at] }] as const],
    ),
  );
  return [...pairs.values()].slice(0, SHOWN_VALUES);
}

function list(values: string[], from: number): string | undefined {
  if (values.length === 0) return undefined;
  if (new Set(values).size === 1) return values.length > 1 ? `${values[0]} (${values.length} times)`.trim() : values[0];
  const start = Math.max(0, Math.min(from, values.length - SHOWN_VALUES));
  return [
    start > 0 ? '…' : [],
    values.slice(start, start + SHOWN_VALUES),
    start + SHOWN_VALUES < values.length ? '…' : [],
  ]
    .flat()
    .join(', ');
}
