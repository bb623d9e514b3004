import type { JobOptions } from '../../model/job-options.js';
import type { Choice, Option, Ppd } from '../../ppd/index.js';
import { SIDES_KEYWORDS, sidesChoices } from '../../ppd/sides.js';
import { mediaChoices } from './job-marks.js';
import { sizeCandidates } from './sizes.js';

const KINDS = ['duplex', 'colour', 'resolution', 'tray', 'media'] as const;
export type Kind = (typeof KINDS)[number];

interface Row {
  kind: Kind;
  keywords: string[];
  why: string;
  /** The option sets several things at once, so it counts only where the PPD has no plain option of its kind. */
  preset?: true;
}

const ROWS: Row[] = [
  { kind: 'duplex', keywords: SIDES_KEYWORDS, why: "Adobe's keyword, and the others that CUPS knows" },
  { kind: 'duplex', keywords: ['KMDuplex', 'DoubleSided'], why: 'a switch that `sides` does not reach' },
  { kind: 'colour', keywords: ['ColorModel'], why: "Adobe's keyword" },
  { kind: 'colour', keywords: ['ColorMode', 'Monochrome'], why: 'Lexmark, foo2zjs and some foomatic drivers' },
  { kind: 'colour', keywords: ['HPColorAsGray', 'HPPJLColorAsGray', 'HPColorMode'], why: "HP's PostScript printers" },
  {
    kind: 'colour',
    keywords: ['SelectColor', 'FXColorMode', 'EPColorModel'],
    why: 'Konica Minolta, Fuji Xerox, Epson',
  },
  {
    kind: 'colour',
    keywords: ['ARCMode', 'CNColorMode', 'XRXColor', 'BRMonoColor'],
    why: 'Sharp, Canon, Xerox, Brother',
  },
  { kind: 'colour', keywords: ['ProcessColorModel', 'Ink'], why: "the PostScript key, and escpr's name for it" },
  { kind: 'resolution', keywords: ['Resolution', 'JCLResolution', 'SetResolution'], why: "Adobe's keywords" },
  { kind: 'resolution', keywords: ['PrinterResolution'], why: "foomatic's PCL XL drivers" },
  { kind: 'resolution', keywords: ['HPPrintingResolution', 'LXResolution', 'OKResolution'], why: 'HP, Lexmark, Oki' },
  {
    kind: 'resolution',
    keywords: ['Quality', 'PrintoutMode'],
    preset: true,
    why: "foomatic's modes name a resolution",
  },
  { kind: 'resolution', keywords: ['OutputMode', 'cupsPrintQuality'], preset: true, why: 'hpcups and driverless PPDs' },
  { kind: 'tray', keywords: ['InputSlot'], why: "Adobe's keyword" },
  { kind: 'tray', keywords: ['HPPaperSource'], why: 'CUPS takes it for InputSlot' },
  { kind: 'media', keywords: ['MediaType'], why: "Adobe's keyword" },
  { kind: 'media', keywords: ['OKMediaType', 'BRMediaType', 'FXMediaType'], why: 'Oki, Brother, Fuji Xerox' },
];

/** The PPD's options for one kind of setting. */
function optionsOfKind(ppd: Ppd, kind: Kind): Option[] {
  const found = (preset: boolean) =>
    ROWS.filter((row) => row.kind === kind && (row.preset ?? false) === preset)
      .flatMap(({ keywords }) => keywords.flatMap((keyword) => ppd.option(keyword) ?? []))
      .filter(({ installable }) => !installable);
  const plain = found(false);
  return plain.length > 0 ? plain : found(true);
}

export type Axis = Kind | 'size' | 'copies' | 'range' | 'layout';
export type Trait = 'two-sided' | 'finest' | 'large' | 'copies' | 'uncollated';

/** One option setting to test. A job holds at most one of each axis. */
export interface OptionVariant {
  axis: Axis;
  /** The PPD's option that it sets, if any. */
  keyword?: string;
  options: JobOptions;
  traits: Trait[];
}

/** Options besides the PPD's own that fix an axis, in lower case. */
const FIXED_BY: Record<Axis, string[]> = {
  duplex: ['sides'],
  colour: ['print-color-mode', 'output-mode'],
  resolution: ['printer-resolution', 'print-quality'],
  tray: ['manualfeed', 'media-source', 'media-col'],
  media: ['media-type', 'media-col'],
  size: ['pagesize', 'pageregion', 'media-col'],
  copies: ['copies', 'collate', 'multiple-document-handling'],
  range: ['page-ranges', 'page-set', 'number-up'],
  layout: ['landscape', 'orientation-requested', 'fit-to-page', 'fitplot', 'print-scaling'],
};

/** Everything to try, in the order to place it. Each entry lists alternatives, of which one is enough. */
export function variantsFor(ppd: Ppd, pages: number, fixed: JobOptions): OptionVariant[][] {
  const plain = (axis: Axis, options: JobOptions, ...traits: Trait[]) => [{ axis, options, traits }];
  const choices = (kind: Kind) => choiceVariants(ppd, kind).map((variant) => [variant]);
  const sizes = Object.entries(sizeCandidates(ppd)).map(([size, names]) =>
    names.map((name): OptionVariant => ({
      axis: 'size',
      keyword: 'PageSize',
      options: { PageSize: escaped(name) },
      traits: size === 'large' ? ['large'] : [],
    })),
  );
  const fixedByOptions = fixedAxes(ppd, fixed);
  const onePage = /^(\d+)(-\1)?$/.test(fixed['page-ranges'] ?? '');
  // Those that need the whole document come first, so that they share the same few jobs.
  return [
    ...choices('duplex'),
    plain('copies', { copies: '2', Collate: 'False' }, 'copies', 'uncollated'),
    plain('copies', { copies: '2', Collate: 'True' }, 'copies'),
    ...sizes,
    pages >= 3 ? plain('range', { 'page-ranges': '2-3' }) : [],
    ...KINDS.filter((kind) => kind !== 'duplex').flatMap(choices),
    plain('layout', { landscape: 'true' }),
    plain('layout', { 'fit-to-page': 'true' }),
  ].map((variants) =>
    variants.filter(({ axis, traits }) => !fixedByOptions.has(axis) && !(onePage && traits.includes('two-sided'))),
  );
}

/** The axes that the options already set, and that a sweep must not vary. */
export function fixedAxes(ppd: Ppd, options: JobOptions): Set<Axis> {
  const names = Object.entries(options)
    .flatMap(([name, value]) => (/^media$/i.test(name) ? mediaChoices(ppd, value).map(([keyword]) => keyword) : name))
    .map((name) => name.toLowerCase());
  return new Set([
    ...(Object.keys(FIXED_BY) as Axis[]).filter((axis) => FIXED_BY[axis].some((name) => names.includes(name))),
    ...KINDS.filter((kind) => optionsOfKind(ppd, kind).some(({ keyword }) => names.includes(keyword.toLowerCase()))),
  ]);
}

/** The choices besides the default that need no parameters, as they are written after `-o NAME=`. */
export function otherChoices({ choices, defaultChoice }: Option): { choice: Choice; value: string }[] {
  return choices
    .filter(({ name }) => name !== 'Custom' && name.toLowerCase() !== defaultChoice.toLowerCase())
    .map((choice) => ({ choice, value: escaped(choice.name) }));
}

function choiceVariants(ppd: Ppd, kind: Kind): OptionVariant[] {
  const mapped = sidesChoices(ppd);
  return optionsOfKind(ppd, kind).flatMap((option) => {
    const { keyword } = option;
    const finest = Math.max(...option.choices.map(fineness));
    return otherChoices(option).map(({ choice, value }) => {
      const sides = mapped.find((each) => each.keyword === keyword && each.choice === choice.name)?.sides;
      const traits: Trait[] = [];
      if (kind === 'duplex' && !/^(none|false|off|simplex)/i.test(choice.name)) traits.push('two-sided');
      if (kind === 'resolution' && finest > 0 && fineness(choice) === finest) traits.push('finest');
      return { axis: kind, keyword, options: sides ? { sides } : { [keyword]: value }, traits };
    });
  });
}

/** Dots in a square inch, or 1 for a choice that only says that it is a fine one. */
function fineness({ name, text }: Choice): number {
  const [, across, down = across] = /(\d{2,})(?:x(\d+))?/.exec(`${name} ${text}`) ?? [];
  return across ? Number(across) * Number(down) : Number(/best|high|fine|photo/i.test(name));
}

function escaped(name: string): string {
  return name.replace(/[\s\\'"]/g, '\\$&');
}
