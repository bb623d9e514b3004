import type { Duplex } from '../decode/model.js';
import type { JobOptions } from '../model/job-options.js';
import type { Size } from '../picture/picture.js';
import { POINTS_PER_UNIT } from '../ppd/custom.js';
import { findChoice, paperNamed, type Marks, type Option, type Ppd } from '../ppd/index.js';
import { isPaperOption } from '../ppd/options.js';
import { sidesOf, sidesOption } from '../ppd/sides.js';
import { markOptions, type GivenOptions, type MarkedOptions } from './mark-options.js';
import { sizeOf, type Box } from './sheets/boxes.js';

/** What a job's options and the PPD's defaults ask for. */
export interface Request {
  ppd: Ppd;
  marks: Marks;
  /** `repeated` if the job gets the same choice without that option, as with both `sides` and `Duplex`. */
  chosen: (MarkedOptions['chosen'][number] & { repeated: boolean })[];
  undecided: MarkedOptions['undecided'];
  /** Indexes of the document's pages, in printing order. */
  pages: number[];
  /** How many sides of paper one copy takes. */
  sides: number;
  copies: number;
  collate?: boolean;
  /** Absent if the PPD has no duplex option. */
  duplex?: Duplex;
  /** In points. `asked` is false for the PPD's default. */
  paper?: Size & { name: string; asked: boolean; printable?: Size; imageable?: Box };
  /** An option that rearranges the pages so that a sheet no longer shows one page as the document has it. */
  rearrangedBy?: string;
  value(name: string): string | undefined;
  isOn(name: string): boolean;
}

export const DUPLEX_OF: Record<string, Duplex> = {
  'one-sided': 'none',
  'two-sided-long-edge': 'long-edge',
  'two-sided-short-edge': 'short-edge',
};
/** Why a check cannot judge a request that has no `paper`. */
export const UNKNOWN_PAPER = 'the size asked for is not one of the PPD';
const REARRANGING =
  /^(number-up|booklet|page-border|page-label|scaling|natural-scaling|position|page-(left|right|top|bottom)|mirror|raw)$/i;

export function readRequest(ppd: Ppd, options: JobOptions, documentPages: number): Request {
  const unquoted: GivenOptions = Object.entries(options).map(([name, text]) => [
    name,
    text.replace(/^(["'])(.*)\1$/s, '$2'),
  ]);
  const given = new Map(unquoted.map(([name, text]) => [name.toLowerCase(), text]));
  const value = (name: string) => given.get(name.toLowerCase());
  const { marks, undecided, ...marked } = markOptions(ppd, unquoted);
  const chosen = marked.chosen.map(({ name, option }) => {
    const others = unquoted.filter(([other]) => other !== name);
    const without = markOptions(ppd, others);
    return { name, option, repeated: choiceName(without.marks, option) === choiceName(marks, option) };
  });
  const pages = [...Array(documentPages).keys()].filter(
    (index) => isInRanges(index + 1, value) && isInPageSet(index + 1, value),
  );
  const duplexOption = sidesOption(ppd);
  const handling = value('multiple-document-handling');
  const collate = value('Collate') ?? (handling && String(!handling.includes('uncollated')));
  return {
    ppd,
    marks,
    chosen,
    undecided,
    value,
    isOn: (name) => /^(true|on|yes)$/i.test(value(name) ?? ''),
    pages,
    sides: pages.length,
    copies: Number(value('copies') ?? 1),
    collate: collate === undefined ? undefined : /^(true|on|yes)$/i.test(collate),
    duplex: duplexOption && duplexOf(marks.choice(duplexOption.keyword)?.name),
    paper: paperOf(ppd, marked.paper),
    rearrangedBy: [...given].find(([name, text]) => REARRANGING.test(name) && !/^(1|none|off|false)$/i.test(text))?.[0],
  };
}

export function isTwoSided({ duplex = 'none' }: Request): boolean {
  return duplex !== 'none';
}

function choiceName(marks: Marks, { keyword }: Option): string | undefined {
  const mark = marks.all.find(({ option }) =>
    isPaperOption(keyword) ? isPaperOption(option.keyword) : option.keyword === keyword,
  );
  return mark && [mark.choice.name, ...mark.values.values()].join(' ');
}

function duplexOf(choice = ''): Duplex | undefined {
  return /^off$/i.test(choice) ? 'none' : DUPLEX_OF[sidesOf(choice) ?? ''];
}

/** Whether `page-ranges` selects a page, which counts from 1. */
export function isInRanges(page: number, value: Request['value']): boolean {
  const ranges = (value('page-ranges') ?? '1-').split(',').map((range) => range.split('-'));
  return ranges.some(([from, to = from]) => page >= Number(from || 1) && page <= Number(to || Infinity));
}

export function isInPageSet(page: number, value: Request['value']): boolean {
  return value('page-set') !== (page % 2 === 1 ? 'even' : 'odd');
}

function paperOf(ppd: Ppd, asked: string | undefined): Request['paper'] {
  const [, width, height, unit = ''] = /^custom\.([\d.]+)x([\d.]+)([a-z]*)$/i.exec(asked ?? '') ?? [];
  const scale = POINTS_PER_UNIT.get(unit.toLowerCase());
  if (asked && width && scale) {
    const size = { width: Number(width) * scale, height: Number(height) * scale };
    const [left = 0, bottom = 0, right = 0, top = 0] = ppd.customPaper?.margins ?? [];
    const imageable = { left, top, right: size.width - right, bottom: size.height - bottom };
    return ppd.customPaper && { name: asked, ...size, printable: sizeOf(imageable), imageable, asked: true };
  }
  const sizes = ppd.option('PageSize');
  const name = sizes && findChoice(sizes, asked ?? sizes.defaultChoice)?.name;
  const paper = name ? paperNamed(ppd, name) : undefined;
  if (!paper) return undefined;
  const [left = 0, bottom = 0, right = 0, top = 0] = paper.imageable ?? [];
  const imageable = { left, top: paper.height - top, right, bottom: paper.height - bottom };
  const size = { width: paper.width, height: paper.height };
  return { name: paper.name, ...size, printable: sizeOf(imageable), imageable, asked: asked !== undefined };
}
