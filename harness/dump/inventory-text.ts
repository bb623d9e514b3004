import { printable, shortList } from '../system/text/printable.js';
import type { Inventory, Use } from './inventory.js';

export type InventoryPart = keyof Inventory;

const SHOWN_PPDS = 3;

/** A table for each part. Asked for one part alone, it names every PPD. */
export function inventoryTable({ devices, filters, unreached }: Inventory, only?: InventoryPart): string {
  const shown = only ? Infinity : SHOWN_PPDS;
  const parts = {
    devices: rows('Ghostscript device', devices, shown),
    filters: rows('Filter', filters, shown),
    unreached: unreached
      ? [`Installed filters that no case reached: ${unreached.length}`, ...unreached.map((name) => `  ${name}`)]
      : ['The dump has no manifest, so the installed filters are not known.'],
  };
  return (only ? [parts[only]] : Object.values(parts)).map((lines) => lines.map(printable).join('\n')).join('\n\n');
}

/** A line for each part. One part alone has no label, so that a script can take it as it is. */
export function inventoryList({ devices, filters, unreached }: Inventory, only?: InventoryPart): string {
  const parts = { devices: devices.map(({ name }) => name), filters: filters.map(({ name }) => name), unreached };
  if (only) return printable(parts[only]?.join(',') ?? '');
  return Object.entries(parts)
    .flatMap(([part, names]) => (names ? printable(`${part}: ${names.join(',')}`) : []))
    .join('\n');
}

function rows(heading: string, uses: readonly Use[], shown: number): string[] {
  const width = Math.max(heading.length, ...uses.map(({ name }) => name.length));
  const row = (name: string, count: string, ppds: string) => `${name.padEnd(width)}  ${count.padStart(5)}  ${ppds}`;
  return [
    row(heading, 'Count', 'PPDs'),
    ...uses.map(({ name, ppds }) => row(name, String(ppds.length), shortList(ppds, shown))),
  ];
}
