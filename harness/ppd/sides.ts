import type { Option } from './model.js';
import type { Ppd } from './ppd.js';

/** The options that CUPS maps `sides` to. It takes the first that the PPD has. */
export const SIDES_KEYWORDS = ['Duplex', 'JCLDuplex', 'EFDuplex', 'EFDuplexing', 'ARDuplex', 'KD03Duplex'];

const SIDES = {
  'one-sided': /^(None|False)$/i,
  'two-sided-long-edge': /^(DuplexNoTumble|LongEdge|Top)$/i,
  'two-sided-short-edge': /^(DuplexTumble|ShortEdge|Bottom)$/i,
};

export function sidesOption(ppd: Ppd): Option | undefined {
  return SIDES_KEYWORDS.map((keyword) => ppd.option(keyword)).find(Boolean);
}

/** The value of `sides` that a choice of that option stands for. */
export function sidesOf(choice: string): string | undefined {
  return Object.entries(SIDES).find(([, names]) => names.test(choice))?.[0];
}

/** What CUPS marks for each value of `sides`. */
export function sidesChoices(ppd: Ppd): { sides: string; keyword: string; choice: string }[] {
  const option = sidesOption(ppd);
  return Object.keys(SIDES).flatMap((sides) => {
    const choice = option?.choices.find(({ name }) => sidesOf(name) === sides);
    return option && choice ? [{ sides, keyword: option.keyword, choice: choice.name }] : [];
  });
}
