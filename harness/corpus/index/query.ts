import type { PrinterIndex } from './printer-index.js';
import type { PrinterSummary } from './record.js';

export interface Query {
  /** A PPD's whole name. */
  name?: string;
  maker?: string;
  model?: string;
  filter?: string;
}

export function search(index: PrinterIndex, query: Query): number[] {
  const slots =
    query.name === undefined
      ? Array.from({ length: index.count }, (_, slot) => slot)
      : [index.find(query.name.normalize('NFC')) ?? []].flat();
  return slots.filter((slot) => matches(index.summary(slot), query));
}

function matches({ maker, model, nickName, filters }: PrinterSummary, query: Query): boolean {
  return contains([maker], query.maker) && contains([model, nickName], query.model) && contains(filters, query.filter);
}

function contains(texts: string[], part: string | undefined): boolean {
  return part === undefined || texts.some((text) => text.toLowerCase().includes(part.toLowerCase()));
}
