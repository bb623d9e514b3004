/** Red, green and blue, each from 0 to 1. */
export type Colour = [number, number, number];

/** What the HTML asks to have added to the PDF. Lengths are in points. */
export type Mark = FieldMark | AnnotationMark;

export type FieldMark =
  | { kind: 'text'; name: string; colour: Colour; value: string; fontSize: number; bare: boolean }
  | { kind: 'checkbox'; name: string; colour: Colour; checked: boolean };

export type AnnotationMark =
  | { kind: 'link'; colour: Colour; url: string }
  | { kind: 'highlight'; colour: Colour }
  | { kind: 'square'; colour: Colour; lineWidth: number };

/** In points, from the bottom left corner of the page. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}
