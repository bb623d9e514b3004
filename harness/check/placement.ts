import { isFinding, type Check, type Diagnostic } from '../model/finding.js';
import { mayCrop } from './cropping.js';
import { checkOrientation } from './orientation.js';
import { checkCounts } from './page-counts.js';
import type { CheckInput } from './printout.js';
import { checkSheets } from './sheets/check-sheets.js';
import { layoutsOf } from './sheets/paged-layout.js';

export const PLACEMENT_CHECKS: Check[] = ['blank', 'pages', 'copies', 'orientation', 'layout'];

/** Which pages were printed, how often and where: by the job's layouts, or else one page to a sheet. */
export function checkPlacement(input: CheckInput): Diagnostic[] {
  const { layouts, request } = input;
  if (layouts === undefined) return withCroppedPages(input, checkPlain(input));
  if (typeof layouts === 'string')
    return PLACEMENT_CHECKS.filter((check) => check !== 'orientation').map((check) => ({ check, why: layouts }));
  const diagnostics = (input.checkLayouts ?? checkSheets)(input, layouts);
  if (request.rearrangedBy || diagnostics.length === 0) return diagnostics;
  // Known failures match the plain checks' messages, so a fault that those find too keeps its message.
  const plain = checkPlain(input).filter(isFinding);
  const place = diagnostics.filter(isFinding).find(({ check }) => check === 'layout');
  if (plain.length === 0) return diagnostics;
  return plain.map((each) =>
    place && each.check === 'orientation' ? { ...each, message: `${each.message} (${place.message})` } : each,
  );
}

function checkPlain(input: CheckInput): Diagnostic[] {
  return [...checkCounts(input), ...checkOrientation(input)];
}

/** The plain checks compare whole pages. Where CUPS may crop one, the layouts say which part should be left. */
function withCroppedPages(input: CheckInput, plain: Diagnostic[]): Diagnostic[] {
  const { request, document } = input;
  if (plain.some(isFinding) || !document.some((page) => mayCrop(request, page))) return plain;
  const layouts = layoutsOf(request, document);
  if (typeof layouts !== 'object') return plain;
  const diagnostics = checkSheets(input, layouts);
  if (diagnostics.length === 0) return [];
  const lost = diagnostics.filter(isFinding).filter(({ check }) => check === 'blank');
  const isPlaced = diagnostics.every(({ check }) => check !== 'layout');
  return [
    ...plain,
    ...(isPlaced ? lost : [{ check: 'blank' as const, why: 'a page may be cropped to fill the paper' }]),
  ];
}
