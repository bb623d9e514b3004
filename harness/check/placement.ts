import { isFinding, type Check, type Remark } from '../model/finding.js';
import { checkCounts } from './counts.js';
import { mayCrop } from './cropping.js';
import { checkOrientation } from './layout.js';
import type { Subject } from './printout.js';
import { checkSheets } from './sheets/check-sheets.js';
import { layoutsOf } from './sheets/paged.js';

export const PLACEMENT_CHECKS: Check[] = ['blank', 'pages', 'copies', 'orientation', 'layout'];

/** Which pages were printed, how often and where: by the job's layouts, or else one page to a sheet. */
export function checkPlacement(subject: Subject): Remark[] {
  const { layouts, request } = subject;
  if (layouts === undefined) return withCroppedPages(subject, checkPlain(subject));
  if (typeof layouts === 'string')
    return PLACEMENT_CHECKS.filter((check) => check !== 'orientation').map((check) => ({ check, why: layouts }));
  const remarks = (subject.checkLayouts ?? checkSheets)(subject, layouts);
  if (request.rearrangedBy || remarks.length === 0) return remarks;
  // Known failures match the plain checks' messages, so a fault that those find too keeps its message.
  const plain = checkPlain(subject).filter(isFinding);
  const place = remarks.filter(isFinding).find(({ check }) => check === 'layout');
  if (plain.length === 0) return remarks;
  return plain.map((each) =>
    place && each.check === 'orientation' ? { ...each, message: `${each.message} (${place.message})` } : each,
  );
}

function checkPlain(subject: Subject): Remark[] {
  return [...checkCounts(subject), ...checkOrientation(subject)];
}

/** The plain checks compare whole pages. Where CUPS may crop one, the layouts say which part should be left. */
function withCroppedPages(subject: Subject, plain: Remark[]): Remark[] {
  const { request, document } = subject;
  if (plain.some(isFinding) || !document.some((page) => mayCrop(request, page))) return plain;
  const layouts = layoutsOf(request, document);
  if (typeof layouts !== 'object') return plain;
  const remarks = checkSheets(subject, layouts);
  if (remarks.length === 0) return [];
  const lost = remarks.filter(isFinding).filter(({ check }) => check === 'blank');
  const isPlaced = remarks.every(({ check }) => check !== 'layout');
  return [
    ...plain,
    ...(isPlaced ? lost : [{ check: 'blank' as const, why: 'a page may be cropped to fill the paper' }]),
  ];
}
