import { ESC_POS } from '../decode/decoders.js';
import type { View } from '../decode/view.js';
import { CHECKS, finding, isFinding, type Check, type CheckResult, type Diagnostic } from '../model/finding.js';
import type { JobOptions } from '../model/job-options.js';
import type { Picture } from '../picture/picture.js';
import type { Ppd } from '../ppd/index.js';
import { withoutBanners } from './banners.js';
import { PAGE_CHECKS } from './checks.js';
import { withDocumentSettings } from './document-settings.js';
import { checkJobAttributes, withJobAttributes } from './job-attributes.js';
import { checkCode, unconfirmedOptions } from './option-code.js';
import type { Original } from './original.js';
import { printoutOf, type CheckInput, type Printout } from './printout.js';
import { readRequest, type Request } from './request.js';
import type { JobLayout } from './sheets/model.js';
import { pagedLayout } from './sheets/paged-layout.js';

/** A printed job, with functions that replay it or print it again. */
export interface CheckedJob extends Original {
  ppd: Ppd;
  options: JobOptions;
  filters: string[];
  outputFile: string;
  output: View;
  /** The last earlier stage whose output can be decoded. */
  earlierStage(): Promise<{ name: string; view: View } | undefined>;
  /** Whether the job gives the same bytes without that option; undefined if it then fails. */
  isSameWithout(option: string): Promise<boolean | undefined>;
}

const PAGE_CHECK_NAMES = CHECKS.filter((name) => PAGE_CHECKS.some(({ names }) => names.includes(name)));

/** Judges output by the document and the options alone. */
export async function checkOutput(job: CheckedJob): Promise<CheckResult> {
  const { request: byOptions, layouts } = readJob(job);
  const { request, conflicts } = withDocumentSettings(byOptions, job.settings);
  const output = withJobAttributes(withPpdResolution(refuseUncutReceipt(job.output, request), request));
  const { document } = job;
  const earlier = output.undecoded && document.length > 0 ? await job.earlierStage() : undefined;
  const view = output.undecoded ? earlier?.view : output;
  const whole = view && document.length > 0 ? printoutOf(view, document, request, earlier?.name) : undefined;
  const { printout, diagnostics: banners = [] } = whole ? withoutBanners(whole, request) : {};
  const code = checkCode(request, job.outputFile, job.filters, output.languages);
  const isDecided = (each: Diagnostic) => !conflicts.some(({ check }) => check === each.check);
  const onPages = checkPages({ ...job, output, layouts }, request, printout).filter(isDecided);
  const diagnostics = [
    ...checkDecoded(output),
    ...banners,
    ...onPages,
    ...checkJobAttributes(request, output),
    ...conflicts,
    ...code.diagnostics,
  ];
  for (const name of unconfirmedOptions(request, printout, code.checked, output.languages.includes('IPP'))) {
    const isSame = await job.isSameWithout(name);
    if (isSame)
      diagnostics.push(
        finding('option-ignored', `${name}=${job.options[name]} to change the output`, 'the same bytes as without it'),
      );
    else if (isSame === undefined) diagnostics.push({ check: 'option-ignored', why: `the job fails without ${name}` });
  }
  return { findings: diagnostics.filter(isFinding), unjudged: diagnostics.filter((each) => 'why' in each) };
}

/** Marks a receipt as undecoded if it should have several pages and has no cut between them. */
function refuseUncutReceipt(output: View, { sides, copies }: Request): View {
  const lacksCuts = !output.undecoded && output.pages.length === 1 && sides * copies > 1;
  if (!lacksCuts || !output.languages.includes(ESC_POS.language)) return output;
  const undecoded = { why: 'no cut shows where a page of the receipt ends', hash: output.body };
  return { ...output, pages: [], undecoded };
}

/** A built-in decoder may lack a feature, but the suite's own decoder was written for this data. */
function checkDecoded({ suiteDecoder, undecoded }: View): Diagnostic[] {
  if (!suiteDecoder || !undecoded) return [];
  return [finding('decode', `data that the decoder ${suiteDecoder} reads`, `"cannot decode: ${undecoded.why}"`)];
}

function readJob({ ppd, options, document, layoutRule }: CheckedJob): Pick<CheckInput, 'request' | 'layouts'> {
  const request = readRequest(ppd, options, document.length);
  const layouts = document.length > 0 ? (layoutRule ?? pagedLayout)(request, document) : undefined;
  if (layoutRule && layouts !== undefined) request.rearrangedBy ??= 'the type of the document';
  if (typeof layouts !== 'object' || !request.rearrangedBy) return { request, layouts };
  const pagesOf = ({ sheets }: JobLayout) =>
    sheets.flatMap(([first]) => first?.placements.map(({ page }) => page) ?? []);
  const pages = [...new Set(layouts.flatMap(pagesOf))];
  return { request: { ...request, pages, sides: Math.min(...layouts.map(({ sheets }) => sheets.length)) }, layouts };
}

function checkPages(
  job: CheckedJob & Pick<CheckInput, 'layouts'>,
  request: Request,
  printout?: Printout,
): Diagnostic[] {
  const { document, output, layouts, checkLayouts, whyUndrawn = 'the document cannot be drawn' } = job;
  // `layout` takes the place of `orientation` where there is a layout to check.
  const applicable = PAGE_CHECK_NAMES.filter((name) => name !== (layouts === undefined ? 'layout' : 'orientation'));
  const cannot = (checks: Check[], why: string) => checks.map((check) => ({ check, why }));
  if (document.length === 0) return cannot(applicable, whyUndrawn);
  if (!printout) return cannot(applicable, `the output cannot be decoded: ${output.undecoded?.why}`);
  const diagnostics = PAGE_CHECKS.flatMap(({ names, needsPlainLayout, run }) =>
    needsPlainLayout && request.rearrangedBy
      ? cannot(names, `${request.rearrangedBy} rearranges the pages`)
      : run({ request, document, printout, layouts, checkLayouts }),
  );
  const { stage } = printout;
  if (!stage) return diagnostics;
  // A fault in an earlier stage stays in the output. A later filter can still damage an output that was right there.
  const passed = applicable.filter((check) => !diagnostics.some((each) => each.check === check));
  return [
    ...diagnostics.map((each) =>
      isFinding(each) ? { ...each, message: `${each.message}, in the output of ${stage}` } : each,
    ),
    ...cannot(passed, `right up to ${stage}; what follows cannot be decoded`),
  ];
}

/** Gives the PPD's resolution to each page whose data states neither a resolution nor a paper. */
function withPpdResolution(output: View, request: Request): View {
  if (output.undecoded) return output;
  const dpi = resolutionOf(request);
  return {
    ...output,
    page(index) {
      const page = output.page(index);
      // The decoder drew the page at the usual resolution for its language.
      if (!dpi || !page?.dots || page.resolution || page.paper) return page;
      return { ...page, picture: atResolution(page.picture, page.dots.width, dpi) };
    },
  };
}

/** The horizontal resolution that the PPD and the options select. */
function resolutionOf({ marks, ppd }: Request): number | undefined {
  const texts = [
    ...marks.all.map(({ choice }) => /\/HWResolution\s*\[\s*(\d+)/.exec(choice.code)?.[1]),
    marks.all.find(({ option }) => option.keyword === 'Resolution')?.choice.name,
    ppd.value('DefaultResolution'),
  ];
  return texts.map((text) => parseInt(text ?? '')).find((dpi) => dpi > 0);
}

function atResolution(picture: Picture, dots: number, dpi: number): Picture {
  const scaled = (picture.width * dpi) / dots;
  // The picture's width is rounded to whole pixels.
  return Math.abs(scaled - picture.dpi) <= dpi / dots ? picture : { ...picture, dpi: scaled };
}
