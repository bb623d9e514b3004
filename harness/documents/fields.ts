import { rgb, type PDFPage } from 'pdf-lib';
import type { Box, FieldMark } from './marks.js';

/** Adds a filled AcroForm field with its appearance. Text is in Helvetica, not embedded, as in most real forms. */
export function addField(page: PDFPage, box: Box, mark: FieldMark): void {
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
  field.addToPage(page, look);
  field.setFontSize(mark.fontSize);
  field.updateAppearances(font);
  // pdf-lib leaves out the resources that the field's default appearance names.
  const resources = page.doc.context.obj({ Font: { [font.name]: font.ref } });
  form.acroForm.dict.set(page.doc.context.obj('DR'), resources);
}
