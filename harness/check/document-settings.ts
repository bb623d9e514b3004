import type { PageHeader } from '../decode/model.js';
import type { UnjudgedNote } from '../model/finding.js';
import { sidesOption } from '../ppd/sides.js';
import type { Request } from './request.js';

/** What a PostScript job asks of the printer by itself. */
export type DocumentSettings = Pick<PageHeader, 'copies' | 'duplex'>;

/** Adds a document's settings to the request. A conflict with an option is not judged: nothing says which wins. */
export function withDocumentSettings(
  request: Request,
  { copies = 1, duplex }: DocumentSettings = {},
): { request: Request; conflicts: UnjudgedNote[] } {
  const keyword = sidesOption(request.ppd)?.keyword;
  const isDuplexChosen = request.chosen.some(({ option }) => option.keyword === keyword);
  const conflicts: UnjudgedNote[] = [];
  const merged = { ...request };
  if (copies > 1 && request.copies > 1)
    conflicts.push({ check: 'copies', why: 'both the document and an option set the copies' });
  else if (copies > 1) merged.copies = copies;
  if (duplex !== undefined && request.duplex !== undefined && duplex !== request.duplex) {
    if (isDuplexChosen) conflicts.push({ check: 'duplex', why: 'the document and an option ask for different sides' });
    else merged.duplex = duplex;
  }
  return { request: merged, conflicts };
}
