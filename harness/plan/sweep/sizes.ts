import { findChoice, paperOfSize, type Paper, type Ppd } from '../../ppd/index.js';

const A5_AREA = 420 * 595;
const A4_AREA = 595 * 842;
/** A3 or Tabloid. Anything larger costs much and shows nothing new. */
const MAX_PAPER = { short: 843, long: 1225 };
/** Near A5, and no named paper. */
const CUSTOM = { width: 400, height: 560 };
/** The printable area must be at min half an inch each way. */
const MIN_PRINTABLE = 36;

/** Values of `PageSize` that suit each of the three sizes, the best first. */
export function sizeCandidates(ppd: Ppd): Record<'small' | 'large' | 'custom', string[]> {
  const option = ppd.option('PageSize');
  const usual = ppd.papers.find(({ name }) => name.toLowerCase() === option?.defaultChoice.toLowerCase());
  const usualArea = usual ? area(usual) : A4_AREA;
  const papers = ppd.papers.filter((paper) => option && findChoice(option, paper.name) && isUsable(paper));
  const nearest = (wanted: number, among: Paper[]) =>
    among
      .map((paper) => ({ name: paper.name, cost: Math.abs(Math.log(area(paper) / wanted)) + variantPenalty(paper) }))
      .sort((a, b) => a.cost - b.cost)
      .map(({ name }) => name);
  const smaller = papers.filter((paper) => area(paper) < usualArea * 0.9);
  const larger = papers.filter((paper) => area(paper) > usualArea * 1.1);
  return {
    small: nearest(usualArea > A5_AREA / 0.9 ? A5_AREA : usualArea / 2, smaller),
    large: nearest(2 * A4_AREA, larger),
    custom: option && findChoice(option, 'Custom') ? customSizes(ppd) : [],
  };
}

function area({ width, height }: Paper): number {
  return width * height;
}

function isUsable({ width, height, imageable }: Paper): boolean {
  const [left, bottom, right, top] = imageable ?? [0, 0, width, height];
  return (
    Math.min(width, height) <= MAX_PAPER.short &&
    Math.max(width, height) <= MAX_PAPER.long &&
    Math.min(right - left, top - bottom) >= MIN_PRINTABLE
  );
}

/** Rotated, borderless and other variants of a paper come after the paper itself. */
function variantPenalty({ name, width, height }: Paper): number {
  return (width > height ? 1 : 0) + (/\.|rotated|transverse|bleed|borderless|env/i.test(name) ? 0.5 : 0);
}

function customSizes(ppd: Ppd): string[] {
  if (!ppd.customPaper) return [];
  const { minWidth, maxWidth, minHeight, maxHeight, margins } = ppd.customPaper;
  const [left, bottom, right, top] = margins;
  const clamp = (wanted: number, min: number, max: number) =>
    Math.min(Math.max(wanted, Math.ceil(min)), Math.floor(max));
  const width = clamp(CUSTOM.width, minWidth, maxWidth);
  const middle = clamp(CUSTOM.height, minHeight, maxHeight);
  return [middle, middle + 10, middle - 10]
    .filter((height) => width >= minWidth && height >= minHeight && height <= maxHeight)
    .filter((height) =>
      isUsable({ name: '', text: '', width, height, imageable: [left, bottom, width - right, height - top] }),
    )
    .filter((height) => !paperOfSize(ppd, width, height))
    .map((height) => `Custom.${width}x${height}`);
}
