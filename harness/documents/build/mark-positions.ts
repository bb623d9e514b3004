import { PDFArray, PDFDict, PDFName, PDFRef, PDFString, type PDFDocument, type PDFPage } from 'pdf-lib';
import type { PdfRect } from './marks.js';

export const MARKER_URL = 'http://marker.invalid/';

export interface MarkPosition {
  /** The mark's index. Text that wraps has a position for each line. */
  readonly index: number;
  readonly page: PDFPage;
  readonly box: PdfRect;
}

/**
 * Removes the marker links and says where they were. A script can only measure the layout on screen, but Chromium
 * places links from the printed one, after page size, margins and breaks.
 */
export function takeMarkPositions(pdf: PDFDocument): MarkPosition[] {
  const positions: MarkPosition[] = [];
  for (const page of pdf.getPages()) {
    for (const reference of page.node.Annots()?.asArray() ?? []) {
      const link = pdf.context.lookup(reference, PDFDict);
      const url = link.lookupMaybe(PDFName.of('A'), PDFDict)?.lookupMaybe(PDFName.of('URI'), PDFString)?.decodeText();
      if (!url?.startsWith(MARKER_URL) || !(reference instanceof PDFRef)) continue;
      const box = link.lookup(PDFName.of('Rect'), PDFArray).asRectangle();
      positions.push({ index: Number(url.slice(MARKER_URL.length)), page, box: rounded(box) });
      page.node.removeAnnot(reference);
      pdf.context.delete(reference);
    }
  }
  return positions;
}

function rounded({ x, y, width, height }: PdfRect): PdfRect {
  const round = (length: number) => Math.round(length * 4) / 4;
  return { x: round(x), y: round(y), width: round(width), height: round(height) };
}
