import { setImmediate } from 'node:timers/promises';
import { paperNamed, type Ppd } from '../../ppd/index.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { loadPpd } from '../load-ppd.js';
import type { PrinterRecord } from './record.js';

/** A record for each file that is a PPD. `onNote` reports the others, and PPDs that were read only in part. */
export async function* compileRecords(
  files: ReadonlyMap<string, string>,
  onNote: (text: string) => void,
  signal?: AbortSignal,
): AsyncGenerator<PrinterRecord> {
  let count = 0;
  for (const [name, file] of files) {
    // Ctrl-C is noticed only between turns of the event loop.
    await setImmediate(undefined, { signal });
    let ppd: Ppd;
    try {
      ppd = loadPpd(file);
      if (!ppd.find('PPD-Adobe')) throw new Error('It has no *PPD-Adobe line, so it is no PPD.');
    } catch (error) {
      onNote(`${name} is left out. ${messageOf(error)}`);
      continue;
    }
    const error = ppd.problems.find(({ severity }) => severity === 'error');
    if (error) onNote(`${name}:${error.line}: ${error.message} (the rest of it is indexed)`);
    count++;
    yield recordOf(name, ppd);
  }
  if (count === 0)
    throw new SetupError('None of the files is a readable PPD, so no index is written. Check the paths.');
}

function recordOf(name: string, ppd: Ppd): PrinterRecord {
  const defaultFont = ppd.value('DefaultFont');
  const sizes = choicesOf(ppd, 'PageSize');
  return {
    name,
    maker: ppd.value('Manufacturer') ?? '',
    model: ppd.value('ModelName') ?? '',
    nickName: ppd.value('NickName') ?? '',
    filters: distinct(ppd.filters.map(({ program }) => program)).filter((program) => program !== '-'),
    products: distinct(ppd.all('Product').map(({ value }) => value.trim().replace(/^\((.*)\)$/s, '$1'))),
    password: ppd.value('Password'),
    throughput: numberOf(ppd, 'Throughput'),
    freeVm: numberOf(ppd, 'FreeVM'),
    resolution:
      ppd.value('DefaultResolution') ?? ppd.value('DefaultJCLResolution') ?? ppd.value('DefaultSetResolution'),
    screenFrequency: numberOf(ppd, 'ScreenFreq'),
    papers: {
      default: sizes.default,
      choices: sizes.choices.map((choice) => {
        const paper = paperNamed(ppd, choice.name);
        return { ...choice, dimensions: paper && [paper.width, paper.height], imageableArea: paper?.imageable };
      }),
    },
    inputBins: choicesOf(ppd, 'InputSlot'),
    outputBins: choicesOf(ppd, 'OutputBin'),
    fonts: {
      default: defaultFont,
      others: distinct(ppd.all('Font').map(({ option }) => option)).filter((font) => font && font !== defaultFont),
    },
  };
}

// A printer with a single tray may state it without making an option of it.
function choicesOf(ppd: Ppd, keyword: string): PrinterRecord['inputBins'] {
  const option = ppd.option(keyword);
  const statements = ppd.all(keyword).filter((statement) => statement.option);
  const choices = option
    ? option.choices.map(({ name, text, code }) => ({ name, text, command: code }))
    : statements.map(({ option: name, translation, value }) => ({ name, text: translation || name, command: value }));
  return {
    default: option?.defaultChoice || ppd.value(`Default${keyword}`),
    choices,
  };
}

function numberOf(ppd: Ppd, keyword: string): number | undefined {
  const number = Number.parseFloat(ppd.value(keyword) ?? '');
  return Number.isFinite(number) ? number : undefined;
}

function distinct(texts: string[]): string[] {
  return [...new Set(texts)];
}
