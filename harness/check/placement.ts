import { isFinding, type Check, type Remark } from '../model/finding.js';
import { checkCounts } from './counts.js';
import { checkOrientation } from './layout.js';
import type { Subject } from './printout.js';
import { checkSheets } from './sheets/check-sheets.js';

export const PLACEMENT_CHECKS: Check[] = ['blank', 'pages', 'copies', 'orientation', 'layout'];

/** Which pages were printed, how often and where: by the job's layouts, or else one page to a sheet. */
export function checkPlacement(subject: Subject): Remark[] {
  const { layouts, request } = subject;
  const checkPlain = () => [...checkCounts(subject), ...checkOrientation(subject)];
  if (layouts === undefined) return checkPlain();
  if (typeof layouts === 'string')
    return PLACEMENT_CHECKS.filter((check) => check !== 'orientation').map((check) => ({ check, why: layouts }));
  const remarks = (subject.checkLayouts ?? checkSheets)(subject, layouts);
  if (request.rearrangedBy || remarks.length === 0) return remarks;
  // Known failures match the plain checks' messages, so a fault that those find too keeps its message.
  const plain = checkPlain().filter(isFinding);
  const place = remarks.filter(isFinding).find(({ check }) => check === 'layout');
  if (plain.length === 0) return remarks;
  return plain.map((each) =>
    place && each.check === 'orientation' ? { ...each, message: `${each.message} (${place.message})` } : each,
  );
}
