import { inStack } from './decoding.js';

/** A clip, fills, a dashed curve, characters, two kinds of image, and a mask on a coloured ground. */
const PAGE = `gsave 4 4 moveto 40 6 lineto 20 40 lineto clip 1 0 0 setrgbcolor 0 0 30 30 rectfill grestore
  0.5 setgray 44 4 moveto 68 4 lineto 68 28 lineto 44 28 lineto closepath 50 10 moveto
  62 10 lineto 62 22 lineto closepath eofill
  0 0 1 setrgbcolor 5 setlinewidth 1 setlinecap 2 setlinejoin [14 9] 0 setdash
  6 44 moveto 16 70 26 30 36 50 curveto 24 64 lineto closepath stroke
  0 0.5 0 setrgbcolor /Courier-Bold 16 selectfont 42 34 moveto (aba) show
  gsave 42 50 translate 8 8 scale 2 2 8 [2 0 0 2 0 0] <ff0000 00ff00 0000ff 000000> false 3 colorimage grestore
  gsave 52 50 translate 8 8 scale 4 2 8 [4 0 0 2 0 0] <00000000 404080c0> image grestore
  gsave 1 0.6 0 setrgbcolor 61 49 10 10 rectfill grestore
  gsave 62 50 translate 8 8 scale 8 2 true [8 0 0 2 0 0] <f0 3c> imagemask grestore showpage`;

/** What a vector device of Ghostscript writes for a page of which one square inch is inked. */
export const tinyPage = (device, words) =>
  inStack(`gs -q -dBATCH -dNOPAUSE -sDEVICE=${device} ${words} -o - -c '${PAGE}'`);
