import { createHash } from 'node:crypto';
import { PDFHexString, PDFName, type PDFDocument } from 'pdf-lib';

const PINNED_DATE = new Date('2000-01-01T00:00:00Z');

/** Saves with the dates and the browser's version pinned, and an ID that follows from the content. */
export async function saveReproducibly(pdf: PDFDocument): Promise<Uint8Array> {
  pdf.setCreationDate(PINNED_DATE);
  pdf.setModificationDate(PINNED_DATE);
  pdf.setCreator('ppdproof');
  pdf.setProducer('ppdproof');
  // pdf-lib would regenerate the appearances that stripAppearances removed.
  const updateFieldAppearances = !pdf.catalog.AcroForm()?.has(PDFName.of('NeedAppearances'));
  // Object streams need PDF 1.5, which not every PDF printer reads.
  const save = () => pdf.save({ useObjectStreams: false, updateFieldAppearances });
  const hash = createHash('sha256').update(await save());
  const id = PDFHexString.of(hash.digest('hex').slice(0, 32));
  pdf.context.trailerInfo.ID = pdf.context.obj([id, id]);
  return save();
}
