import { findChoice, Marks, paperOfSize, type Option, type Ppd } from '../ppd/index.js';
import { isPaperOption } from '../ppd/options.js';
import { sidesChoices } from '../ppd/sides.js';
import { byBytes } from '../system/byte-order.js';
import { pwgMediaSize } from '../system/pwg-media.js';

/** A job's options by name, without their quotes. */
export type GivenOptions = readonly (readonly [name: string, value: string])[];

export interface MarkedOptions {
  marks: Marks;
  /** The PPD's options that the job sets, with the name of the job option that does. */
  chosen: { name: string; option: Option }[];
  /** The PPD's options that CUPS may set from a job option, by a mapping that is not implemented here. */
  undecided: { name: string; option: Option }[];
  /** The paper that the job asks for, which the PPD may lack. */
  paper?: string;
}

type Setting = [keyword: string, choice: string];

const RESOLUTION_KEYWORDS = ['Resolution', 'SetResolution', 'JCLResolution', 'CNRes_PGP'];
/** CUPS marks these before all others, so that a PPD keyword overrides them. */
const MARKED_FIRST = ['media', 'sides'];
/** A class, a name and a size. */
const PWG_NAME = /^[a-z]+_[^_]+_[^_]+$/;

/** Marks a job's options as `cupsMarkOptions` does: the IPP names first, then the rest in alphabetical order. */
export function markOptions(ppd: Ppd, given: GivenOptions): MarkedOptions {
  const values = new Map(given.map(([name, value]) => [name.toLowerCase(), value]));
  const has = (keyword: string) => values.has(keyword.toLowerCase());
  const order = (name: string) => (MARKED_FIRST.includes(name.toLowerCase()) ? '' : name.toLowerCase());
  const marks = new Marks(ppd);
  const result: MarkedOptions = { marks, chosen: [], undecided: [] };
  for (const [name, value] of given.toSorted(([a], [b]) => byBytes(order(a), order(b)))) {
    for (const [keyword, choice] of settingsOf(ppd, name, value, values)) {
      const option = ppd.option(keyword);
      if (option && isPaperOption(option.keyword)) result.paper = choice;
      if (option && marks.mark(keyword, choice).marked) result.chosen.push({ name, option });
    }
    for (const keyword of new Set(undecidedKeywords(ppd, name, value))) {
      const option = ppd.option(keyword);
      if (option && !has(keyword)) result.undecided.push({ name, option });
    }
  }
  return result;
}

function settingsOf(ppd: Ppd, name: string, value: string, values: Map<string, string>): Setting[] {
  switch (name.toLowerCase()) {
    case 'media': {
      const sizes = value.split(',').flatMap((part) => sizeNamed(ppd, part) ?? []);
      return values.get('pagesize') ? [] : [['PageSize', sizes.at(-1) ?? value]];
    }
    case 'pagesize':
      return value ? [[name, value]] : [];
    case 'sides':
      return sidesChoices(ppd)
        .filter(({ sides, keyword }) => sides === value && !values.has(keyword.toLowerCase()))
        .map(({ keyword, choice }) => [keyword, choice]);
    case 'resolution':
    case 'printer-resolution': {
      // In lower case these are IPP resolutions, which cupsd passes on with both numbers.
      const choice = name === name.toLowerCase() ? value.replace(/^(\d+)(?=dpi$)/, '$1x$1') : value;
      return RESOLUTION_KEYWORDS.map((keyword) => [keyword, choice]);
    }
    case 'multiple-document-handling':
      return values.has('collate') ? [] : [['Collate', /uncollated/i.test(value) ? 'False' : 'True']];
    case 'mirror':
      return [['MirrorPrint', value]];
    case 'apprinterpreset':
      return settingsIn(ppd.value('APPrinterPreset', value));
    default:
      return [[name, value]];
  }
}

function undecidedKeywords(ppd: Ppd, name: string, value: string): string[] {
  const namedIn = (attribute: string) =>
    ppd.all(attribute).flatMap((each) => settingsIn(each.value).map(([keyword]) => keyword));
  switch (name.toLowerCase()) {
    case 'media':
      return value.split(',').every((part) => sizeNamed(ppd, part))
        ? []
        : ['InputSlot', 'HPPaperSource', 'ManualFeed', 'MediaType'];
    case 'output-bin':
      return ['OutputBin'];
    case 'finishings':
      return [...namedIn('cupsIPPFinishings'), 'StapleLocation', 'RIPunch', 'BindEdge', 'FoldType', 'RIFoldType'];
    case 'print-quality':
    case 'print-color-mode':
    case 'output-mode':
      return namedIn('APPrinterPreset');
    default:
      return [];
  }
}

/** The PPD's name for one part of `media`, which may be a PWG name such as `iso_a5_148x210mm`. */
function sizeNamed(ppd: Ppd, part: string): string | undefined {
  const sizes = ppd.option('PageSize');
  if (/^custom\./i.test(part) || (sizes && findChoice(sizes, part))) return part;
  const size = PWG_NAME.test(part) ? pwgMediaSize(part) : undefined;
  const found = size && paperOfSize(ppd, size.width, size.height);
  return found && !found.turned ? found.paper.name : undefined;
}

/** Reads a list of the form `*Option Choice *Option Choice`. */
function settingsIn(text = ''): Setting[] {
  return [...text.matchAll(/\*(\S+)\s+(\S+)/g)].map(([, keyword = '', choice = '']) => [keyword, choice]);
}
