import { PDFDocument, PDFName } from 'pdf-lib';
import sharp from 'sharp';
import { PAPERS } from './printers.js';
import type { Size, TestDocument } from './trial.js';

const FONTS = ['Helvetica', 'Times-Roman', 'Courier'] as const;
export type Font = (typeof FONTS)[number];

/** A PDF with a page for each content stream. `resize` gives the pages another size than the paper's. */
export function pdf(draw: (page: Size) => string[], resize = (paper: Size) => paper): TestDocument {
  return {
    extension: 'pdf',
    async make(paper) {
      const document = await PDFDocument.create({ updateMetadata: false });
      const { context } = document;
      const size = resize(paper);
      for (const content of draw(size)) {
        const { node } = document.addPage([...size]);
        for (const font of FONTS) {
          const entries = { Type: 'Font', Subtype: 'Type1', BaseFont: font, Encoding: 'WinAnsiEncoding' };
          node.setFontDictionary(PDFName.of(font), context.register(context.obj(entries)));
        }
        node.set(PDFName.of('Contents'), context.register(context.stream(content)));
      }
      return document.save({ useObjectStreams: false });
    },
  };
}

const text = (words: string, x: number, y: number, size: number, font: Font = 'Helvetica') =>
  `BT /${font} ${size} Tf ${x} ${y} Td (${words}) Tj ET\n`;
const box = (x: number, y: number, width: number, height: number) => `${x} ${y} ${width} ${height} re f\n`;

/** Stretches what was drawn for A6 over the page. */
const fromA6 = ([width, height]: Size, content: string) =>
  `${(width / PAPERS.A6[0]).toFixed(4)} 0 0 ${(height / PAPERS.A6[1]).toFixed(4)} 0 0 cm\n${content}`;

export interface Sample {
  /** The colour of the first of three blocks, as PDF operands. */
  firstColour?: string;
  /** A PDF matrix for the whole page. */
  matrix?: string;
}

/** A heading, text, a wedge, colours and greys, placed so that no turn or mirror image looks like the page. */
function samplePage(page: Size, { firstColour = '1 0 0', matrix = '1 0 0 1 0 0' }: Sample): string {
  const colours = [firstColour, '0 0.6 0', '0 0 1'].map((rgb, at) => `${rgb} rg ${box(50 + at * 55, 150, 45, 45)}`);
  const greys = [0.25, 0.5, 0.75].map((grey, at) => `${grey} g ${box(50 + at * 40, 100, 40, 35)}`);
  const marks = [
    box(50, 345, 130, 22),
    text('Delivery note', 50, 315, 22),
    text('12 boxes of paper, 80 g', 50, 295, 12, 'Times-Roman'),
    '50 210 m 50 280 l 150 210 l f\n',
    box(200, 55, 45, 30),
  ];
  return `${matrix} cm ${fromA6(page, [...marks, ...colours, ...greys].join(''))}`;
}

export const sample = (changes: Sample = {}) => pdf((page) => [samplePage(page, changes)]);
export const SAMPLE = sample();
export const sampleOn = (resize: (paper: Size) => Size) => pdf((page) => [samplePage(page, {})], resize);
export const LANDSCAPE = sampleOn(([width, height]) => [height, width]);

/** Each page has its number, and a block in a place of its own. */
const numbered = (...numbers: number[]) =>
  pdf((page) =>
    numbers.map((number) =>
      fromA6(page, box(50, 345, 130, 22) + text(`${number}`, 60, 200, 150) + box(200, 350 - number * 70, 45, 60)),
    ),
  );

export const TWO_PAGES = numbered(1, 2);
export const THREE_PAGES = numbered(1, 2, 3);
export const FOUR_PAGES = numbered(1, 2, 3, 4);

const WORDS = 'the quick brown fox jumps over a lazy dog while seven printers hum and wait for more paper'.split(' ');

/** Thirty lines of 12 pt Courier, for A5. `squares` draws a hollow square for each letter. */
export function prose({ lostLine = -1, squares = false } = {}): TestDocument {
  const lines = Array.from({ length: 30 }, (_, line) =>
    Array.from({ length: 5 + (line % 3) }, (_, word) => WORDS[(line * 5 + word) % WORDS.length]).join(' '),
  );
  const asSquares = (words: string, y: number) =>
    [...words].map((letter, at) => (letter === ' ' ? '' : `0.6 w ${51 + at * 7.2} ${y} 5 7 re S\n`)).join('');
  const draw = (words: string, y: number) => (squares ? asSquares(words, y) : text(words, 50, y, 12, 'Courier'));
  return pdf(() => [lines.map((words, line) => (line === lostLine ? '' : draw(words, 530 - line * 15.5))).join('')]);
}

export const PROSE = prose();

export interface Amount {
  /** The character in the middle of the amount. What follows it keeps its place. */
  character?: string;
  font?: Font;
  size?: number;
  /** The text's ink and that of the ground behind it, from 0 to 1. */
  ink?: number;
  ground?: number;
  /** The thinnest line that the printer can draw, below the text. */
  hairline?: boolean;
  /** Moves the text right and up, in points. */
  shift?: number;
}

/** One row of a table, below a heading that is the same in every such document. */
export function amount(row: Amount): TestDocument {
  const { character = '3', font = 'Helvetica', size = 10, ink = 1, ground = 0, hairline, shift = 0 } = row;
  return pdf(([, height]) => {
    const [x, y] = [110.3 + shift, height - 140.4 + shift];
    return [
      box(50, height - 75, 130, 22) +
        text('Invoice', 50, height - 105, 22) +
        (ground > 0 ? `${(1 - ground).toFixed(2)} g ${box(50, height - 154, 130, 30)}` : '') +
        `${(1 - ink).toFixed(2)} g ${(1 - ink).toFixed(2)} G\n` +
        text('Total', x - 55, y, size, font) +
        text('14', x - size * 1.2, y, size, font) +
        text(character, x, y, size, font) +
        text('70.25', x + size * 0.75, y, size, font) +
        (hairline ? `0 w 60 ${height - 147} m 120 ${height - 147} l S\n` : ''),
    ];
  });
}

/** Bars of 1 to 4 modules, each module 0.5 mm wide. */
export const BARCODE = pdf(() => {
  const widths = [...'2112141132211231241121331122142311122331112'].map((modules) => Number(modules) * 1.42);
  const lefts = widths.map((_, at) => widths.slice(0, at).reduce((sum, width) => sum + width, 60));
  const bars = widths.map((width, at) => (at % 2 === 0 ? box(lefts[at] ?? 0, 220, width, 90) : ''));
  return [text('Parcel 4071', 60, 340, 22) + bars.join('')];
});

/** Two blocks of ink with blank rows between them. */
export const TWO_BLOCKS = pdf(([, height]) => [box(20, height - 120, 60, 40) + box(20, height - 260, 40, 60)]);

export const TINY_PAGE = pdf(
  () => [box(0, 0, 4, 4)],
  () => [4, 4],
);

/** An A4 page with a blank strip down its middle, which is all that fits on a tape. */
export const INK_AT_THE_SIDES = pdf(
  () => [box(50, 700, 130, 60) + box(50, 100, 100, 300) + box(450, 60, 90, 60)],
  () => PAPERS.A4,
);

export const plainText = (content: string, extension = 'txt'): TestDocument => ({
  extension,
  make: () => Promise.resolve(Buffer.from(content)),
});

/** An image of 300 × 400 pixels. `colourAt` gives red, green and blue from 0 to 255. */
function image(extension: 'png' | 'jpg', colourAt: (x: number, y: number) => number[]): TestDocument {
  const raw = { width: 300, height: 400, channels: 3 } as const;
  return {
    extension,
    make() {
      const pixels = Array.from({ length: raw.width * raw.height }, (_, at) =>
        colourAt(at % raw.width, Math.floor(at / raw.width)),
      );
      return sharp(Buffer.from(pixels.flat()), { raw })
        .withDensity(72)
        .toFormat(extension === 'jpg' ? 'jpeg' : extension)
        .toBuffer();
    },
  };
}

const grey = (level: number) => [level, level, level];

/** Four steps with these percentages of ink, each narrower than the one above. */
export const steps = (...inks: number[]) =>
  image('png', (x, y) => {
    const step = Math.floor(y / 100);
    return grey(x < 300 - step * 50 ? Math.round(255 - 2.55 * (inks[step] ?? 0)) : 255);
  });
export const STEPS = steps(100, 75, 50, 25);

/** A pale sky over snow, with one dark tree. */
export const SNOW = image('jpg', (x, y) => {
  if (y > 200 && y < 300 && Math.abs(x - 80) < (y - 200) / 4) return [30, 60, 40];
  const horizon = 230 + 20 * Math.sin(x / 50);
  return y < horizon ? [205 + y / 10, 220 + y / 14, 245] : grey(248 + 4 * Math.sin(x / 17 + y / 9));
});
