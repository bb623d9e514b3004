import type { Ppd } from '../ppd/index.js';
import type { View } from '../pdl/view.js';
import type { JobOptions } from '../model/job-options.js';
import { CHECKS, finding, isFinding, type Check, type CheckResult, type Remark } from '../model/finding.js';
import { PAGE_CHECKS } from './checks.js';
import { checkCode, unconfirmedOptions } from './option-code.js';
import { printoutOf, type Printout } from './printout.js';
import { readRequest, type Request } from './request.js';
import type { Thumbnail } from './thumbnail.js';

/** A printed job, and the means to learn more of it. */
export interface CheckedJob {
  ppd: Ppd;
  options: JobOptions;
  /** Empty if the document cannot be drawn. */
  document: Thumbnail[];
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
  const { document, output } = job;
  const request = readRequest(job.ppd, job.options, document.length);
  const earlier = output.undecoded && document.length > 0 ? await job.earlierStage() : undefined;
  const view = output.undecoded ? earlier?.view : output;
  const printout = view && document.length > 0 ? printoutOf(view, document, request, earlier?.name) : undefined;
  const code = checkCode(request, job.outputFile, job.filters, output.languages);
  const remarks = [...checkPages(job, request, printout), ...code.remarks];
  for (const name of unconfirmedOptions(request, printout, code.checked)) {
    const isSame = await job.isSameWithout(name);
    if (isSame)
      remarks.push(
        finding('option-ignored', `${name}=${job.options[name]} to change the output`, 'the same bytes as without it'),
      );
    else if (isSame === undefined) remarks.push({ check: 'option-ignored', why: `the job fails without ${name}` });
  }
  return { findings: remarks.filter(isFinding), unjudged: remarks.filter((remark) => 'why' in remark) };
}

function checkPages({ document, output }: CheckedJob, request: Request, printout: Printout | undefined): Remark[] {
  const cannot = (checks: Check[], why: string) => checks.map((check) => ({ check, why }));
  if (!printout)
    return cannot(
      PAGE_CHECK_NAMES,
      document.length === 0 ? 'the document cannot be drawn' : `the output cannot be decoded: ${output.undecoded?.why}`,
    );
  const remarks = PAGE_CHECKS.flatMap(({ names, needsPlainLayout, run }) =>
    needsPlainLayout && request.rearrangedBy
      ? cannot(names, `${request.rearrangedBy} rearranges the pages`)
      : run({ request, document, printout }),
  );
  const { stage } = printout;
  if (!stage) return remarks;
  // A fault in an earlier stage stays in the output. A later filter can still damage an output that was right there.
  const passed = PAGE_CHECK_NAMES.filter((check) => !remarks.some((remark) => remark.check === check));
  return [
    ...remarks.map((remark) =>
      isFinding(remark) ? { ...remark, message: `${remark.message}, in the output of ${stage}` } : remark,
    ),
    ...cannot(passed, `right up to ${stage}; what follows cannot be decoded`),
  ];
}
