import type { CustomPaperRange, Paper, Report, StatementTable } from './model.js';
import { plainChoiceName } from './options.js';

type PaperList = { papers: readonly Paper[] };

const TOLERANCE = 1.5;

export function readPapers(ppd: StatementTable, report: Report): Paper[] {
  const areas = new Map(ppd.all('ImageableArea').map((statement) => [statement.option, statement]));
  const texts = new Map(ppd.all('PageSize').map(({ option, translation }) => [option, translation]));
  const papers = new Map<string, Paper>();
  for (const statement of ppd.all('PaperDimension')) {
    const { option } = statement;
    const [width = NaN, height = NaN] = numbers(statement.value);
    if (!Number.isFinite(width + height)) {
      report(statement, 'error', `*PaperDimension ${option} needs a width and a height`);
      continue;
    }
    const area = areas.get(option);
    const imageable = box(area?.value);
    if (area && !imageable) report(area, 'error', `*ImageableArea ${option} needs four numbers`);
    const name = plainChoiceName(option);
    papers.set(name, { name, text: texts.get(option) || statement.translation || option, width, height, imageable });
  }
  return [...papers.values()];
}

export function readCustomRange(ppd: StatementTable): CustomPaperRange | undefined {
  if (ppd.value('CustomPageSize', 'True') === undefined) return undefined;
  const range = (side: string) => {
    const [, , min = 0, max] = numbers(ppd.value('ParamCustomPageSize', side));
    return [min || 0, max || parseFloat(ppd.value(`MaxMedia${side}`) ?? '') || 0] as const;
  };
  const [[minWidth, maxWidth], [minHeight, maxHeight]] = [range('Width'), range('Height')];
  return { minWidth, maxWidth, minHeight, maxHeight, margins: box(ppd.value('HWMargins')) ?? [0, 0, 0, 0] };
}

export function paperNamed({ papers }: PaperList, name: string): Paper | undefined {
  return papers.find((paper) => paper.name === name) ?? papers.find((p) => p.name.toLowerCase() === name.toLowerCase());
}

/** The nearest paper within 1.5 pt on each side: upright if there is one, else turned. Of equals, the first in the file. */
export function paperOfSize(
  { papers }: PaperList,
  width: number,
  height: number,
): { paper: Paper; turned: boolean } | undefined {
  for (const turned of [false, true]) {
    const [across, down] = turned ? [height, width] : [width, height];
    const distance = (paper: Paper) => Math.max(Math.abs(paper.width - across), Math.abs(paper.height - down));
    const [paper] = papers.filter((each) => distance(each) <= TOLERANCE).sort((a, b) => distance(a) - distance(b));
    if (paper) return { paper, turned };
  }
  return undefined;
}

function numbers(text = ''): number[] {
  return text.trim().split(/\s+/).map(parseFloat);
}

function box(text?: string): [number, number, number, number] | undefined {
  const [left = NaN, bottom = NaN, right = NaN, top = NaN] = numbers(text);
  return Number.isFinite(left + bottom + right + top) ? [left, bottom, right, top] : undefined;
}
