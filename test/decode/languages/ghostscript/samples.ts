import { deflateSync } from 'node:zlib';
import { difference, viewOf } from '../../../support/decoding.js';

/** Laid out as pstops leaves the output of pdftops. */
export const POSTSCRIPT = `%!PS-Adobe-3.0
%%Creator: a
%%LanguageLevel: 2
%%Pages: (atend)
%%EndComments
%%BeginProlog
%%BeginResource: procset xpdf 3.00 0
/box { 20 20 rectfill } bind def
/op { setoverprint } bind def
%%EndResource
%%EndProlog
%%BeginSetup
% A remark
userdict dup(\\004)cvn{}put (\\004\\004)cvn{}put
[{
%%BeginFeature: *PageSize Tiny
<</PageSize[72 72]>>setpagedevice
%%EndFeature
} stopped cleartomark
/F8_0 /Helvetica 1 1
%%EndSetup
%%Page: 1 1
%%BeginPageSetup
%%EndPageSetup
9 dict begin
%%EndPageSetup
9 9 box
showpage
%%PageTrailer
end
%%Trailer
%%Pages: 1
%%EOF
`;

export const stream = (data, entries = '') => `<<${entries}/Length ${data.length}>>\nstream\n${data}\nendstream`;
export const flate = (data, level = 6) => deflateSync(Buffer.from(data, 'latin1'), { level }).toString('latin1');

/** A file of these objects, numbered from 1, with a right cross-reference table. */
export function pdfOf(objects, head = '%PDF-1.4\n') {
  let [text, table] = [head, `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`];
  for (const [index, object] of objects.entries()) {
    table += `${String(text.length).padStart(10, '0')} 00000 n \n`;
    text += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  return `${text}${table}trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${text.length}\n%%EOF\n`;
}

/** The first four objects of a file of one page. */
export const onePage = (content, resources = '') => [
  '<</Type/Catalog/Pages 2 0 R>>',
  '<</Type/Pages/Kids[3 0 R]/Count 1>>',
  `<</Type/Page/Parent 2 0 R/MediaBox[0 0 72 72]/Contents 4 0 R/Resources<<${resources}>>>>`,
  stream(content),
];

/** Compares changed data with `before`, which is decoded once. */
export function comparerWith(before, isSameRaster = false) {
  let view;
  return async (after) => difference(await (view ??= viewOf(before)), await viewOf(after), isSameRaster);
}
