import { ByteReader } from '../decode/byte-reader.js';
import { finding, type Diagnostic } from '../model/finding.js';
import { activeFilters, findChoice, type Mark, type Option } from '../ppd/index.js';
import { isPaperOption } from '../ppd/options.js';
import { duplexOf } from './duplex.js';
import { pjlValue, type Printout } from './printout.js';
import type { Request } from './request.js';
import { isSameSize } from './sizes.js';

/** The PPD's code comes before the first page, or at its start. */
const SEARCHED_BYTES = 4 << 20;
/** CUPS may leave these to the paper source, or do their work itself. */
const NOT_ALWAYS_SENT = /^(PageSize|PageRegion|Collate|OutputOrder|MirrorPrint)$/i;
/** Filters that copy the PPD's code into their output. A driver after them may send what it likes. */
const EMITTERS = ['pstops', 'pdftops', 'pdftopdf'];

export interface CodeCheck {
  diagnostics: Diagnostic[];
  /** Options whose code was searched for in the output. They need no further check. */
  checked: Set<Option>;
}

/** Whether the marked choices' code is in the output, where CUPS's own filters are the ones to put it there. */
export function checkCode(request: Request, outputFile: string, filters: string[], languages: string[]): CodeCheck {
  const { ppd, marks } = request;
  const hasDriver = activeFilters(ppd).some(
    ({ program, source }) => program !== '-' && source !== 'application/vnd.cups-command',
  );
  if (hasDriver || !EMITTERS.includes(filters.at(-1) ?? '')) return { diagnostics: [], checked: new Set() };
  const isPostScript = languages.includes('PostScript');
  const hasJcl = ppd.value('JCLBegin') && ppd.value(isPostScript ? 'JCLToPSInterpreter' : 'JCLToPDFInterpreter');
  const isSent = ({ option, choice }: Mark) =>
    choice.name !== 'Custom' &&
    !isDuplexOnOnePage(request, option) &&
    !NOT_ALWAYS_SENT.test(option.keyword) &&
    (option.section === 'JCLSetup' ? hasJcl : isPostScript && option.section !== 'ExitServer');
  const undecided = request.undecided.filter(({ option }) =>
    marks.all.some((mark) => mark.option === option && isSent(mark)),
  );
  const sent = marks.all.filter((mark) => isSent(mark) && !undecided.some(({ option }) => option === mark.option));
  const head = collapseSpaces(readStart(outputFile));
  const diagnostics = sent.flatMap(({ option, choice }): Diagnostic[] => {
    // For a colour mode that the job does not name, cupsd picks the choice.
    const alternatives =
      /^(ColorModel|OutputMode|cupsPrintQuality)$/.test(option.keyword) &&
      !request.chosen.some((each) => each.option === option)
        ? option.choices
        : [choice];
    if (alternatives.some(({ code }) => head.includes(collapseSpaces(code)))) return [];
    const expected = `the PPD's code for ${option.keyword}=${choice.name} in the output`;
    return [finding('option-ignored', expected, `no ${collapseSpaces(choice.code).slice(0, 80)}`)];
  });
  for (const { name, option } of undecided)
    diagnostics.push({ check: 'option-ignored', why: `CUPS may set ${option.keyword} from ${name}` });
  return { diagnostics, checked: new Set(sent.map(({ option }) => option)) };
}

/** The resolution that PJL announces must be that of the raster behind it, or the page prints at another size. */
export function checkResolution(printout: Printout): Diagnostic[] {
  const announced = Number(pjlValue(printout, 'RESOLUTION'));
  const real = printout.inked.map(({ resolution }) => resolution).find(Boolean);
  // A printer scales a coarser raster up by itself, and 1200 dpi modes announce 600 with a switch of their own.
  const isSwitched = printout.settings.some(({ name, value }) => /1200/.test(name) && /^(on|true)$/i.test(value));
  if (!announced || !real || printout.stage || isSwitched || Math.min(real.x, real.y) <= announced) return [];
  const expected = `\`@PJL SET RESOLUTION\` ${Math.min(real.x, real.y)}, as in the raster`;
  return [finding('option-ignored', expected, String(announced))];
}

/** The job's options that should change the output, but whose effect no check has seen yet. */
export function unconfirmedOptions(
  request: Request,
  printout: Printout | undefined,
  checked: Set<Option>,
  isDriverless: boolean,
): string[] {
  const [page] = printout?.stage === undefined ? (printout?.inked ?? []) : [];
  const names = request.chosen.flatMap(({ name, option, repeated }) => {
    const [choice, usual] = [request.marks.choice(option.keyword), findChoice(option, option.defaultChoice)];
    const hasNoEffect =
      !choice ||
      repeated ||
      isDuplexOnOnePage(request, option) ||
      option.installable ||
      /^Collate$/i.test(option.keyword) ||
      // The ipp backend goes by a choice's name, and many of a generated PPD's choices have no code.
      (isDriverless ? choice === usual : collapseSpaces(choice.code) === collapseSpaces(usual?.code ?? ''));
    // Where another option sets the default, as Foomatic's `FromPrintoutMode` does, one choice must equal it.
    const isDelegated = /^From[A-Z]/.test(option.defaultChoice);
    if (hasNoEffect || isDelegated || checked.has(option)) return [];
    if (isPaperOption(option.keyword) && page?.paper && request.paper && isSameSize(page.paper, request.paper))
      return [];
    if (/Duplex/.test(option.keyword) && page && printout && duplexOf(printout) !== undefined) return [];
    const dpi = page?.resolution?.x;
    return parseInt(choice.name) === dpi && parseInt(usual?.name ?? '') !== dpi ? [] : [name];
  });
  return [...new Set(names)];
}

// cups-filters switches duplex off for a job of one page.
function isDuplexOnOnePage({ sides }: Request, { keyword }: Option): boolean {
  return sides < 2 && /Duplex/.test(keyword);
}

function readStart(file: string): string {
  const input = new ByteReader(file);
  try {
    return input.peek(SEARCHED_BYTES).toString('latin1');
  } finally {
    input.close();
  }
}

function collapseSpaces(code: string): string {
  return code.replace(/\s+/g, ' ').trim();
}
