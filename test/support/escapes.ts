// For each language, the bytes that can change with no effect on the decoded settings or dots. `where` is a pattern for
// them in the undamaged data, read as Latin-1, or a test of an offset. `isDots` marks a pattern for the rows of a page.

/** The text fields of the first page header, past their end. */
const afterText = (at, data) =>
  ((at > 4 && at < 260) || (at > 584 && at < 1800 && !data.startsWith('RaSt'))) &&
  data.slice(at - ((at - 4) % 64), at).includes('\0');

const RASTER = [{ what: 'bytes after the end of a text field', where: afterText }];

export const ESCAPES = {
  'CUPS raster': RASTER,
  'PWG raster': RASTER,
  PCL: [
    { what: 'a last row that is sent as a plane, and never ended', where: /W(?=[^\x1b]*\x1b\*r[BC])/g },
    { what: 'a compression mode that no row uses', where: /\d+(?=M\f)/g },
    { what: 'another coding of the same row, or dots beyond its width', where: /(?<=\d[vwVW])[^\x1b]+/g, isDots: true },
  ],
  'PCL XL': [
    {
      what: 'a clip path, where it cuts off no ink',
      where: /\x85\xd3.{4}\xf8Lk.{8}[\x9b\x9d]\xfb.{1,13}\xc0\0\xf8Sb/gs,
    },
    { what: 'a new path, where there is none', where: /\x85(?=\xd3)/g },
    { what: 'a cursor that is moved again before it is used', where: /\xd3.{4}(?=\xf8Lk)/gs },
    { what: 'a colour space that the colours do not need', where: /\xc0.\xf8\x03j/gs },
    { what: 'a raster operation with the same result', where: /\xc0.\xf8,\{/gs },
    {
      what: 'a pen or brush that is not used, or the value that stands for none',
      where: /\xc0.\xf8[\x04\x05\x09][cy]/gs,
    },
    { what: 'a pen width of under a pixel', where: /\xc1..\xf8Kz/gs },
    { what: 'a font header, and the size and symbol set of a bitmap font', where: /\xf8\xa9O.*?\xf8\xaao/gs },
    {
      what: 'the JFIF segment of a JPEG, and Huffman codes that it does not use',
      where: /\xff\xd8\xff\xe0.*?\xff\xda/gs,
    },
  ],
  'ESC/P': [
    { what: 'a relative move from the top of the page against an absolute one', where: /(?<=\x1b\()[vV]/g },
    { what: 'a move after the last row of a page', where: /\r(?=\f)/g },
  ],
  'IBM Proprinter': [
    {
      what: 'a dot that is printed twice, or lies beyond the paper',
      where: /(?<=\x1b\[g...)[^\x1b]+|(?<=\x1b\*...)[^\x1b]+/gs,
      isDots: true,
    },
  ],
  'ESC/Page': [
    { what: 'white space at the end of an EJL line', where: /(?<=@EJL) (?=\n)/g },
    {
      what: 'the padding of a bitmap, and dots that a later image covers',
      where: /(?<=\{[FI])[^\x1d]+/g,
      isDots: true,
    },
    { what: 'a move of less than a pixel', where: /\d+(?=[XY])/g },
    { what: 'the third and fourth parameters of scrI', where: /(?<=;102;)\d;\d/g },
  ],
  'ESC/P-R': [{ what: 'a slight change of tone in one dot', where: /(?<=dsnd.{7})[^\x1b]+/gs, isDots: true }],
  'Brother raster': [{ what: 'dots beside the tape', where: /(?<=[Gg].{2})[^\x1a\x1b]+/gs, isDots: true }],
};
