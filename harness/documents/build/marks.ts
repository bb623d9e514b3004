/** Red, green and blue, each from 0 to 1. */
export type PdfColour = [number, number, number];

/** What the HTML asks to have added to the PDF. Lengths are in points. */
export type PdfMark = FieldMark | AnnotationMark;

export type FieldMark =
  | { kind: 'text'; name: string; colour: PdfColour; value: string; fontSize: number; bare: boolean }
  | { kind: 'checkbox'; name: string; colour: PdfColour; checked: boolean };

export type AnnotationMark =
  | { kind: 'link'; colour: PdfColour; url: string }
  | { kind: 'highlight'; colour: PdfColour }
  | { kind: 'square'; colour: PdfColour; lineWidth: number };

/** In points, from the bottom left corner of the page. */
export interface PdfRect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}
