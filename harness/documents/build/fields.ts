import { PDFBool, PDFName, PDFRef, rgb, type PDFDocument, type PDFPage } from 'pdf-lib';
import type { PdfRect, FieldMark } from './marks.js';

/** Adds a filled AcroForm field with its appearance. Text is in Helvetica, not embedded, as in most real forms. */
export function addField(page: PDFPage, box: PdfRect, mark: FieldMark): void {
  const form = page.doc.getForm();
  const colour = rgb(...mark.colour);
  const look = { ...box, textColor: colour, borderColor: colour, borderWidth: 1 };
  if (mark.kind === 'checkbox') {
    const checkbox = form.createCheckBox(mark.name);
    checkbox.addToPage(page, look);
    if (mark.checked) checkbox.check();
    return;
  }
  const font = form.getDefaultFont();
  const field = form.createTextField(mark.name);
  field.setText(mark.value);
  // A field without an appearance has no box, so that its value is its only ink.
  const noBox = { borderColor: undefined, backgroundColor: undefined, borderWidth: 0 };
  field.addToPage(page, mark.bare ? { ...look, ...noBox } : look);
  field.setFontSize(mark.fontSize);
  field.updateAppearances(font);
  // pdf-lib leaves out the resources that the field's default appearance names.
  const resources = page.doc.context.obj({ Font: { [font.name]: font.ref } });
  form.acroForm.dict.set(page.doc.context.obj('DR'), resources);
}

/** Removes the fields' appearance streams and sets NeedAppearances, so that the renderer must generate them. */
export function stripAppearances(pdf: PDFDocument, names: readonly string[]): void {
  if (names.length === 0) return;
  const form = pdf.getForm();
  form.updateFieldAppearances();
  for (const widget of names.flatMap((name) => form.getField(name).acroField.getWidgets())) {
    const appearance = widget.getNormalAppearance();
    if (appearance instanceof PDFRef) pdf.context.delete(appearance);
    widget.dict.delete(PDFName.of('AP'));
  }
  form.acroForm.dict.set(PDFName.of('NeedAppearances'), PDFBool.True);
}
