import { loadPpd } from '../corpus/load-ppd.js';
import { CUPS_JOB_OPTIONS, CUPS_OPTION_VALUES, STANDARD_MEDIA } from '../cups/job-option-names.js';
import { optionValue } from '../model/job-options.js';
import type { Warning } from '../model/warning.js';
import { Marks, type Ppd } from '../ppd/index.js';
import { SetupError } from '../system/setup-error.js';
import { shortList } from '../system/text/printable.js';
import { didYouMean } from '../system/text/suggest.js';
import type { Plan } from './plan.js';
import type { Settings } from './settings.js';

interface GivenOption {
  name: string;
  value: string;
  /** The valid choices in the PPDs read so far. */
  choices: Set<string>;
  markError?: string;
}

const SHOWN_CHOICES = 12;
const CUPS_NAMES = new Set(CUPS_JOB_OPTIONS.map((name) => name.toLowerCase()));

/** Options that neither CUPS nor any of the PPDs accepts. It reads no more PPDs than it needs. */
export async function optionWarnings(
  { sources, job }: Pick<Settings, 'sources' | 'job'>,
  plan: Plan,
): Promise<Warning[]> {
  const sets = [job.baseOptions, sources.options, ...sources.variants.map(({ options }) => options)];
  const unique = new Map(sets.flatMap((set) => Object.entries(set)).map((entry) => [entry.join('='), entry]));
  let unmatched = [...unique.values()].flatMap(([name, written]) => unknownToCups(name, optionValue(written)));
  if (unmatched.length === 0) return [];
  const keywords = new Set(CUPS_JOB_OPTIONS);
  for await (const ppd of parsedPpds(plan)) {
    for (const { keyword } of ppd.options) keywords.add(keyword);
    unmatched = unmatched.filter((given) => !accepts(ppd, given));
    if (unmatched.length === 0) break;
  }
  return unmatched.flatMap((given) => {
    const problem = problemOf(given, keywords);
    return problem
      ? [{ code: 'unknown-option', message: `${given.name}=${given.value} has no effect: ${problem}` }]
      : [];
  });
}

/** The PPDs of the chosen cases come first, since the others may have to be unpacked. */
async function* parsedPpds({ cases, ppds }: Plan): AsyncGenerator<Ppd> {
  const chosen = new Set(cases.map(({ ppd }) => ppd));
  for (const names of [[...chosen], ppds.names.filter((name) => !chosen.has(name))]) {
    for (const file of (await ppds.queuePpds(names)).values()) {
      try {
        yield loadPpd(file);
      } catch (error) {
        // The PPD's own cases report that it cannot be read.
        if (!(error instanceof SetupError)) throw error;
      }
    }
  }
}

function unknownToCups(name: string, value: string): GivenOption[] {
  if (/^media$/i.test(name)) {
    const words = value.split(',').filter((word) => !STANDARD_MEDIA.test(word));
    return words.map((word) => ({ name: 'media', value: word, choices: new Set() }));
  }
  const values = CUPS_OPTION_VALUES.get(name.toLowerCase());
  // A PPD's Resolution shares its name with the option that CUPS reads where there is none.
  const isKnown = values ? values.includes(value.toLowerCase()) : CUPS_NAMES.has(name.toLowerCase());
  return isKnown && !/^resolution$/i.test(name) ? [] : [{ name, value, choices: new Set(values) }];
}

/** Whether the PPD accepts the option. Also adds the PPD's choices to `given`. */
function accepts(ppd: Ppd, given: GivenOption): boolean {
  // Foomatic lets an option hold for some pages only, as in `even:InputSlot=Lower`.
  const keywords = given.name === 'media' ? ['PageSize', 'InputSlot', 'MediaType'] : [given.name.replace(/^.*:/, '')];
  return keywords.some((keyword) => {
    // Foomatic's numbers and strings take any value, and its hidden options have no choices.
    if (/^(int|float|string|password)\b/.test(ppd.find('FoomaticRIPOption', keyword)?.value ?? '')) return true;
    const option = ppd.option(keyword);
    if (!option) return ppd.find('FoomaticRIPOptionSetting', `${keyword}=${given.value}`) !== undefined;
    for (const { name } of option.choices) given.choices.add(name);
    const marks = new Marks(ppd);
    return (option.type === 'PickMany' ? given.value.split(',') : [given.value]).every((value) => {
      const result = marks.mark(keyword, option.type === 'Boolean' ? asBoolean(value) : value);
      if (!result.marked && /^(custom\.|\{)/i.test(value)) given.markError = result.reason;
      return result.marked;
    });
  });
}

function asBoolean(value: string): string {
  return value.replace(/^(yes|on)$/i, 'True').replace(/^(no|off)$/i, 'False');
}

function problemOf({ name, value, choices, markError }: GivenOption, keywords: Set<string>): string | undefined {
  if (name.startsWith('-')) return `write NAME=VALUE alone, without ${name}.`;
  if (markError) return `${markError}.`;
  const suggestion = didYouMean(value, choices);
  // IPP has many keywords for trays and media types, and CUPS maps them to the PPD's.
  if (name === 'media' && !suggestion && !/\d/.test(value)) return undefined;
  if (choices.size > 0)
    return `${name} has no choice ${value}, only ${shortList([...choices], SHOWN_CHOICES)}.${suggestion}`;
  if (name === 'media') return 'neither CUPS nor any PPD of the run has that size.';
  if (CUPS_NAMES.has(name.toLowerCase())) return undefined;
  const step = didYouMean(name, keywords) || ' List the options with: ppdproof ppd show';
  return `neither CUPS nor any PPD of the run has an option ${name}.${step}`;
}
