import type { Size } from '../../picture/picture.js';
import type { Request } from '../request.js';
import type { Transform } from '../transform.js';
import type { Box } from './boxes.js';

/** A page of the document on a sheet. It is mirrored, then turned clockwise, then scaled to `box`. */
export interface Placement extends Transform {
  /** The index of the page in the document. */
  page: number;
  /** Where the whole page lies, blank margins included. It may reach beyond the paper. */
  box: Box;
  /** Only what is inside it prints, and a border goes around it. The paper's printable area always applies too. */
  clip?: Box;
}

export interface SheetPaper extends Size {
  printable: Box;
}

/** One right way to print a sheet. With no placements, the sheet is blank. */
export interface Arrangement {
  paper: SheetPaper;
  placements: Placement[];
  /** Each page has a line around it. */
  border?: boolean;
}

/** One side of a sheet, which must look like any one of these. A finding names the nearest, or else the first. */
export type ExpectedSheet = Arrangement[];

/** One copy of the job, in reading order and without banners. */
export interface JobLayout {
  sheets: ExpectedSheet[];
  /** A blank sheet may follow, as after the even pages of a document with an odd number of them. */
  mayAddBlank?: boolean;
}

/**
 * Works out the layouts that are right for a job, of which the output must match one. Returns a reason if it cannot,
 * and undefined if each page simply goes on a sheet of its own.
 */
export type LayoutRule = (request: Request, document: Size[]) => JobLayout[] | string | undefined;
