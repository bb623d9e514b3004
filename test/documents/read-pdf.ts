import { readFile } from 'node:fs/promises';
import { PDFArray, PDFDict, PDFDocument, PDFName, PDFNumber } from 'pdf-lib';

export async function readPdf(file: string) {
  const bytes = await readFile(file);
  const pdf = await PDFDocument.load(bytes, { updateMetadata: false });
  const annotations = pdf.getPages().flatMap((page, pageIndex) =>
    (page.node.Annots()?.asArray() ?? []).map((reference) => {
      const annotation = pdf.context.lookup(reference, PDFDict);
      return {
        page: pageIndex + 1,
        type: annotation.lookup(PDFName.of('Subtype'), PDFName).decodeText(),
        prints: (annotation.lookup(PDFName.of('F'), PDFNumber).asNumber() & 4) !== 0,
        hasAppearance: annotation.has(PDFName.of('AP')),
        box: annotation.lookup(PDFName.of('Rect'), PDFArray).asRectangle(),
      };
    }),
  );
  return { pdf, annotations, text: bytes.toString('latin1') };
}
