import { finding, type Diagnostic } from '../model/finding.js';
import { paperOfSize } from '../ppd/index.js';
import type { CheckInput } from './printout.js';
import { UNKNOWN_PAPER } from './request.js';
import { isSameSize, sizeText } from './sizes.js';

/** The `paper` check: the size that the data names must be the one that the job asks for. */
export function checkPaper({ request: { ppd, paper }, document, printout }: CheckInput): Diagnostic[] {
  if (!paper) return [{ check: 'paper', why: UNKNOWN_PAPER }];
  const sizes = printout.inked.flatMap((page) => page.paper ?? []);
  if (sizes.length === 0) return [{ check: 'paper', why: 'the data does not name its paper' }];
  // With no size asked for, CUPS may take that of each page of the document. Plotters are told the printable area.
  const fitting = [paper, paper.printable ?? paper, ...(paper.asked ? [] : document)];
  const wrong = sizes.find((size) => !fitting.some((each) => isSameSize(size, each)));
  if (!wrong) return [];
  const name = paperOfSize(ppd, wrong.width, wrong.height)?.paper.name ?? wrong.name ?? 'a size that the PPD lacks';
  return [finding('paper', `${paper.name} (${sizeText(paper)})`, `${name} (${sizeText(wrong)})`)];
}
