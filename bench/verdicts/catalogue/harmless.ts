// Changes that must pass. One in the last filter keeps every dot; one in the renderer may move an edge by a dot.
import { amount, SAMPLE, sample, type Amount } from '../documents.js';
import { dithered, draws, editPwgRuns, rewriteOutput, type Dither } from '../edits.js';
import {
  APPLE,
  BROTHER,
  DESKJET,
  foomatic,
  laserJet,
  LASERJET,
  PCL_XL,
  PDF,
  POSTSCRIPT,
  PWG,
  ZEBRA,
} from '../printers.js';
import { ofKind, PASSES, verdict, type Printer, type TestDocument } from '../trial.js';

const { raw } = String;

const RENDERING = { compare: verdict('rendering'), check: PASSES };

const MACHJET = foomatic('foomatic-Epson-MachJet-mj700v2c', 'A5');

/** Three quarters of a dot, in points. */
const underADot = (dpi: number) => 54 / dpi;

const output = (id: string, printer: Printer, code: string) => ({
  id,
  printer,
  change: [rewriteOutput(printer, code)],
});

function textShift(id: string, printer: Printer, dpi: number, row: Amount = {}) {
  return { id, printer, document: amount(row), change: [draws(printer, amount({ ...row, shift: underADot(dpi) }))] };
}

function pageShift(id: string, printer: Printer, dpi: number) {
  const by = underADot(dpi).toFixed(3);
  return { id, printer, document: SAMPLE, change: [draws(printer, sample({ matrix: `1 0 0 1 ${by} ${by}` }))] };
}

function otherDither(id: string, printer: Printer, document: TestDocument, dither: Dither) {
  return { id, printer, document, setup: dithered(printer, 'diagonal'), change: dithered(printer, dither) };
}

/** Writes out the repeat counts of ZPL's hexadecimal rows: G to Y are 1 to 19, and g to z are 20 to 400. */
const ZPL_WITHOUT_COUNTS = raw`
  s{~DG[^\n]*\n\K([^^]*)}{
    $1 =~ s/([G-Yg-z]+)([0-9A-F])/$n = 0; $n += $_ > 96 ? 20 * ($_ - 102) : $_ - 70 for unpack 'C*', $1; $2 x $n/ger
  }e`;

export const HARMLESS_TRIALS = [
  ...ofKind('comments and versions', { document: SAMPLE, compare: verdict('metadata'), check: PASSES }, [
    output('postscript-creator', POSTSCRIPT, raw`s/^%%Creator: \K.*/Another Writer 2.0/m`),
    {
      ...output('postscript-prose-comment', POSTSCRIPT, raw`s/^(?=%%EndSetup)/% the setup ends here\n/m`),
      compare: verdict('metadata', 'rendering'),
    },
    output('pjl-comment', BROTHER, raw`s/(?=\@PJL SET)/\@PJL COMMENT driver 6.1\n/`),
    output('xl-header-comment', PCL_XL, raw`s/HP-PCL XL;\d;\d;Comment \K/Build 7, /`),
  ]),

  ...ofKind('the same dots, written another way', { document: SAMPLE, ...RENDERING }, [
    output('pcl-commands-combined', LASERJET, raw`s/\e&l6D\e&k12H\K\e&l0O\e&l25A/\e&l0o25A/`),
    output('zpl-without-counts', ZEBRA, ZPL_WITHOUT_COUNTS),
    {
      id: 'pwg-runs-split',
      printer: PWG,
      change: [editPwgRuns(PWG, raw`s/\A\x7f(.)\z/\x3f$1\x3f$1/s for @runs`)],
    },
    {
      id: 'pdf-other-operators',
      printer: PDF,
      change: [draws(PDF, sample({ matrix: '2 0 0 2 0 0 cm 0.5 0 0 0.5 0 0' }))],
    },
    {
      id: 'pcl-skip-in-two-steps',
      printer: LASERJET,
      change: [rewriteOutput(LASERJET, raw`s/\e\*b(\d+)Y/$1 > 1 ? "\e*b1Y\e*b" . ($1 - 1) . 'Y' : $&/e`)],
    },
  ]),

  ...ofKind('a shift of less than a dot', RENDERING, [
    textShift('pcl-text-shift', LASERJET, 300, { size: 8, font: 'Times-Roman' }),
    textShift('brother-text-shift', BROTHER, 600, { size: 8 }),
    textShift('xl-text-shift', PCL_XL, 300, { font: 'Courier' }),
    textShift('postscript-text-shift', POSTSCRIPT, 300),
    textShift('pdf-text-shift', PDF, 300, { size: 9 }),
    textShift('zpl-text-shift', ZEBRA, 203),
    textShift('pcl-white-text-shift', LASERJET, 300, { ink: 0, ground: 1 }),
    textShift('pcl-grey-text-shift', LASERJET, 300, { ink: 0.6 }),
    textShift('pcl-text-on-tint-shift', LASERJET, 300, { ground: 0.15 }),
    pageShift('pcl-page-shift', LASERJET, 300),
    pageShift('deskjet-page-shift', DESKJET, 300),
    pageShift('pwg-page-shift', PWG, 300),
    pageShift('apple-page-shift', APPLE, 300),
    // hpijs mixes black from three inks, and leaves out other parts of thin strokes each time.
    textShift('apollo-text-shift', foomatic('foomatic-Apollo-P-2100-hpijs-pcl3', 'A6'), 300, {
      size: 7,
      font: 'Times-Roman',
    }),
    // This device prints a negative, which --check is right to find. Its dither leaves a few stray white dots.
    { ...pageShift('machjet-page-shift', MACHJET, 360), check: undefined },
  ]),

  ...ofKind('another dither', RENDERING, [
    otherDither('page-other-screen-300', LASERJET, SAMPLE, 'square'),
    otherDither('page-diffusion-300', LASERJET, SAMPLE, 'diffusion'),
    // These pass, which shows that it is the character that is caught on such a tint, and not the screen.
    ...[300, 600].flatMap((dpi) =>
      [5, 10, 15, 20].map((percent) =>
        otherDither(`only-screen-${percent}-${dpi}`, laserJet(dpi), amount({ ground: percent / 100 }), 'square'),
      ),
    ),
    otherDither('only-diffusion-300', LASERJET, amount({ ground: 0.2 }), 'diffusion'),
    otherDither('only-diffusion-600', laserJet(600), amount({ ground: 0.05 }), 'diffusion'),
    otherDither('grey-text-other-screen', LASERJET, amount({ ink: 0.6 }), 'square'),
    otherDither('grey-text-diffusion', LASERJET, amount({ ink: 0.4 }), 'diffusion'),
  ]),
];
