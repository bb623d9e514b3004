import type { View } from '../decode/view.js';
import { CHECKS, finding, isFinding, type Check, type CheckResult, type Remark } from '../model/finding.js';
import type { JobOptions } from '../model/job-options.js';
import type { Ppd } from '../ppd/index.js';
import { withoutBanners } from './banners.js';
import { PAGE_CHECKS } from './checks.js';
import { withDocumentSettings } from './document-settings.js';
import { checkJobAttributes, withJobAttributes } from './job-attributes.js';
import { checkCode, unconfirmedOptions } from './option-code.js';
import type { Original } from './original.js';
import { printoutOf, type Printout, type Subject } from './printout.js';
import { readRequest, type Request } from './request.js';
import type { Layout } from './sheets/model.js';
import { pagedLayout } from './sheets/paged.js';
import { withUnstated } from './unstated.js';

/** A printed job, and the means to learn more of it. */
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
export async function checkOutput(given: CheckedJob): Promise<CheckResult> {
  const { request: byOptions, layouts } = readJob(given);
  const { request, conflicts } = withDocumentSettings(byOptions, given.settings);
  const job = { ...given, output: withJobAttributes(withUnstated(given.output, request)) };
  const { document, output } = job;
  const earlier = output.undecoded && document.length > 0 ? await job.earlierStage() : undefined;
  const view = output.undecoded ? earlier?.view : output;
  const whole = view && document.length > 0 ? printoutOf(view, document, request, earlier?.name) : undefined;
  const { printout, remarks: banners = [] } = whole ? withoutBanners(whole, request) : {};
  const code = checkCode(request, job.outputFile, job.filters, output.languages);
  const isDecided = (remark: Remark) => !conflicts.some(({ check }) => check === remark.check);
  const onPages = checkPages(job, request, layouts, printout).filter(isDecided);
  const remarks = [
    ...checkDecoded(output),
    ...banners,
    ...onPages,
    ...checkJobAttributes(request, output),
    ...conflicts,
    ...code.remarks,
  ];
  for (const name of unconfirmedOptions(request, printout, code.checked, output.languages.includes('IPP'))) {
    const isSame = await job.isSameWithout(name);
    if (isSame)
      remarks.push(
        finding('option-ignored', `${name}=${job.options[name]} to change the output`, 'the same bytes as without it'),
      );
    else if (isSame === undefined) remarks.push({ check: 'option-ignored', why: `the job fails without ${name}` });
  }
  return { findings: remarks.filter(isFinding), unjudged: remarks.filter((remark) => 'why' in remark) };
}

/** A built-in decoder may lack a feature, but the suite's own decoder was written for this data. */
function checkDecoded({ suiteDecoder, undecoded }: View): Remark[] {
  if (!suiteDecoder || !undecoded) return [];
  return [finding('decode', `data that the decoder ${suiteDecoder} reads`, `"cannot decode: ${undecoded.why}"`)];
}

function readJob({ ppd, options, document, layoutRule }: CheckedJob): Pick<Subject, 'request' | 'layouts'> {
  const request = readRequest(ppd, options, document.length);
  const layouts = document.length > 0 ? (layoutRule ?? pagedLayout)(request, document) : undefined;
  if (layoutRule && layouts !== undefined) request.rearrangedBy ??= 'the type of the document';
  if (typeof layouts !== 'object' || !request.rearrangedBy) return { request, layouts };
  const pagesOf = ({ sheets }: Layout) => sheets.flatMap(([first]) => first?.placements.map(({ page }) => page) ?? []);
  const pages = [...new Set(layouts.flatMap(pagesOf))];
  return { request: { ...request, pages, sides: Math.min(...layouts.map(({ sheets }) => sheets.length)) }, layouts };
}

function checkPages(job: CheckedJob, request: Request, layouts: Subject['layouts'], printout?: Printout): Remark[] {
  const { document, output, checkLayouts, whyUndrawn = 'the document cannot be drawn' } = job;
  // `layout` takes the place of `orientation` where there is a layout to check.
  const applicable = PAGE_CHECK_NAMES.filter((name) => name !== (layouts === undefined ? 'layout' : 'orientation'));
  const cannot = (checks: Check[], why: string) => checks.map((check) => ({ check, why }));
  if (!printout)
    return cannot(
      applicable,
      document.length === 0 ? whyUndrawn : `the output cannot be decoded: ${output.undecoded?.why}`,
    );
  const remarks = PAGE_CHECKS.flatMap(({ names, needsPlainLayout, run }) =>
    needsPlainLayout && request.rearrangedBy
      ? cannot(names, `${request.rearrangedBy} rearranges the pages`)
      : run({ request, document, printout, layouts, checkLayouts }),
  );
  const { stage } = printout;
  if (!stage) return remarks;
  // A fault in an earlier stage stays in the output. A later filter can still damage an output that was right there.
  const passed = applicable.filter((check) => !remarks.some((remark) => remark.check === check));
  return [
    ...remarks.map((remark) =>
      isFinding(remark) ? { ...remark, message: `${remark.message}, in the output of ${stage}` } : remark,
    ),
    ...cannot(passed, `right up to ${stage}; what follows cannot be decoded`),
  ];
}
