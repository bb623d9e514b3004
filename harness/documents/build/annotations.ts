import { AnnotationFlags, PDFString, type PDFPage } from 'pdf-lib';
import type { AnnotationMark, PdfRect } from './marks.js';

/** Includes an appearance stream, so that the result does not depend on the renderer. */
export function addAnnotation(page: PDFPage, box: PdfRect, mark: AnnotationMark): void {
  const { context } = page.doc;
  const { entries, drawing, resources = {} } = describe(box, mark);
  const appearance = context.stream(drawing, {
    Type: 'XObject',
    Subtype: 'Form',
    BBox: [0, 0, box.width, box.height],
    Resources: resources,
  });
  const annotation = context.obj({
    Type: 'Annot',
    Rect: [box.x, box.y, box.x + box.width, box.y + box.height],
    F: AnnotationFlags.Print,
    C: mark.colour,
    P: page.ref,
    AP: { N: context.register(appearance) },
    ...entries,
  });
  page.node.addAnnot(context.register(annotation));
}

function describe({ x, y, width, height }: PdfRect, mark: AnnotationMark) {
  const colour = mark.colour.join(' ');
  switch (mark.kind) {
    case 'link':
      return {
        entries: {
          Subtype: 'Link',
          // Ghostscript draws any link border as a full box, on top of the appearance.
          Border: [0, 0, 0],
          A: { S: 'URI', URI: PDFString.of(mark.url.replace(/[()\\]/g, '\\$&')) },
        },
        drawing: `${colour} rg 0 0 ${width} 1 re f`,
      };
    case 'highlight':
      return {
        entries: { Subtype: 'Highlight', QuadPoints: [x, y + height, x + width, y + height, x, y, x + width, y] },
        drawing: `/Multiply gs ${colour} rg 0 0 ${width} ${height} re f`,
        resources: { ExtGState: { Multiply: { BM: 'Multiply' } } },
      };
    case 'square': {
      const line = mark.lineWidth;
      return {
        entries: { Subtype: 'Square', BS: { W: line } },
        drawing: `${colour} RG ${line} w ${line / 2} ${line / 2} ${width - line} ${height - line} re S`,
      };
    }
  }
}
