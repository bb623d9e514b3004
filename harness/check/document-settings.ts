import type { PageHeader } from '../decode/model.js';
import type { Unjudged } from '../model/finding.js';
import { sidesOption } from '../ppd/sides.js';
import type { Request } from './request.js';

/** What a PostScript job asks of the printer by itself. */
export type DocumentSettings = Pick<PageHeader, 'copies' | 'duplex'>;

/** Adds them to the request. Nothing says which wins if an option asks for something else, so that is not judged. */
export function withDocumentSettings(
  request: Request,
  { copies = 1, duplex }: DocumentSettings = {},
): { request: Request; conflicts: Unjudged[] } {
  const keyword = sidesOption(request.ppd)?.keyword;
  const isDuplexChosen = request.chosen.some(({ option }) => option.keyword === keyword);
  const conflicts: Unjudged[] = [];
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
