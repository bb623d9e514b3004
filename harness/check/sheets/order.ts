import type { Request } from '../request.js';

export interface Order {
  reversed: boolean;
  collated: boolean;
  /** For each printed sheet, the index of the expected one. */
  indexes: number[];
}

/** The ways to print `count` sheets `sets` times. */
export function ordersOf(count: number, sets: number): Order[] {
  return [false, true].flatMap((reversed) => {
    const once = Array.from({ length: count }, (_, index) => (reversed ? count - 1 - index : index));
    return [
      { reversed, collated: true, indexes: Array.from({ length: sets }, () => once).flat() },
      { reversed, collated: false, indexes: once.flatMap((index) => Array<number>(sets).fill(index)) },
    ];
  });
}

/** Whether the last sheet must come first. Undefined if the printer has a say, so that either is right. */
export function isReversed({ ppd, value }: Request): boolean | undefined {
  const asked = value('outputorder');
  if (ppd.option('OutputOrder') || value('page-delivery') !== undefined) return undefined;
  const stacksFaceUp = [...ppd.all('DefaultOutputOrder'), ...ppd.all('PageStackOrder')].some((each) =>
    /reverse/i.test(each.value),
  );
  if (asked !== undefined) return /^reverse$/i.test(asked);
  return stacksFaceUp ? undefined : false;
}
