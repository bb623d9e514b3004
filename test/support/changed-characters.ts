import fc from 'fast-check';

const FONTS = ['Helvetica', 'Times-Roman', 'Courier'];
const DIGITS = [...'0123456789'];
const LOOK_ALIKES = [
  'ce',
  'co',
  'eo',
  'nh',
  'uv',
  'il',
  'ij',
  'ft',
  'gq',
  'EF',
  'OQ',
  'CG',
  'PR',
  'O0',
  'B8',
  'S5',
  'Z2',
  'l1',
];
const PUNCTUATION = ['.,', ':;', '. ', ', ', '.:', '- ', '-+', "' ", '!|'];
/** Ghostscript's options for each kind of output. */
export const FORMATS = {
  'PCL at 300 dpi': '-sDEVICE=ljet4 -r300',
  'PCL at 600 dpi': '-sDEVICE=ljet4 -r600',
  'PCL XL': '-sDEVICE=pxlmono -r600',
  PostScript: '-sDEVICE=ps2write',
  PDF: '-sDEVICE=pdfwrite',
  'PWG raster': '-sDEVICE=pwgraster -r300 -dcupsColorSpace=18 -dcupsBitsPerColor=8',
};

/** At 300 dpi these two glyphs are within a dot of each other everywhere. */
export const isWithinADot = ({ pair, font, size }) => pair === 'l1' && font === 'Courier' && size === 8;

/** Seeded changes of one character: a third each of digits, look-alike letters and punctuation. */
export function characterChanges(count, sizes = [8, 8, 9, 10, 12]) {
  const digits = fc.shuffledSubarray(DIGITS, { minLength: 2, maxLength: 2 }).map((pair) => pair.join(''));
  const fraction = fc.nat(99).map((hundredths) => hundredths / 100);
  const change = fc.record({
    pair: fc.oneof(digits, fc.constantFrom(...LOOK_ALIKES), fc.constantFrom(...PUNCTUATION)),
    font: fc.constantFrom(...FONTS),
    size: fc.constantFrom(...sizes),
    x: fraction,
    y: fraction,
  });
  return fc.sample(fc.noBias(change), { numRuns: count, seed: 12 });
}

/**
 * PostScript for three pages: with the first character, with the second, and with the first and moved by `shift` points.
 * The text after the character keeps its place, so that only the character itself can show the change.
 */
export function threePages({ pair: [first, second], font, size, x, y, background = '' }, shift) {
  const page = (character, by) => `${background} /${font} ${size} selectfont ${24 + x + by} ${30 + y + by} translate
    0 ${size * 1.2} moveto (Dose, in mg: 360) show 0 0 moveto (Total 14) show
    gsave (${character}) show grestore (${first}) stringwidth rmoveto (70.25) show showpage\n`;
  return page(first, 0) + page(second, 0) + page(first, shift);
}
