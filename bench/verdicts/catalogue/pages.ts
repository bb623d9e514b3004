// Faults that can be seen at arm's length. A row without a change is a fault of Debian 12 itself.
import { BARCODE, LANDSCAPE, pdf, plainText, PROSE, prose, SAMPLE, sample, STEPS, steps } from '../documents.js';
import { draws, driverDots, editPwgRuns, editRaster, rendererDots, rewrite, shell } from '../edits.js';
import { APPLE, BROTHER, DESKJET, installed, LASERJET, PCL_XL, PDF, POSTSCRIPT, PWG, ZEBRA } from '../printers.js';
import { finds, ofKind, verdict, type Edit, type Printer, type TestDocument } from '../trial.js';

const { raw } = String;

const BLANK_PAGE = pdf(() => ['q Q']);
const LOWER_HALF_LOST = '$_ = $blank for @rows[@rows / 2 .. $#rows]';
const MISPLACED = finds('orientation', 'marks');
const MISSING = finds('blank', 'orientation', 'marks');

const drawn = (id: string, printer: Printer, other: TestDocument) => ({ id, printer, change: [draws(printer, other)] });
const moved = (id: string, printer: Printer, matrix: string) => drawn(id, printer, sample({ matrix }));

/** On every other row, a dot at the left or the right edge of each bar moves one dot out. */
const RAGGED_EDGES = editRaster(
  ZEBRA.driver,
  'input',
  raw`for $y (0 .. $#rows) {
    $dots = unpack 'B*', $rows[$y];
    $y % 2 ? $dots =~ s/011/101/g : $dots =~ s/110/101/g;
    $rows[$y] = pack 'B*', $dots;
  }`,
);

const SPLIX = installed('splix-samsung-scx3200', 'rastertoqpdl', 'A6', '', 'imagetoraster');

/** SpliX crashes now and then on a busy machine, so it is run until it does not. */
const SPLIX_WITHOUT_CRASH: Edit = {
  filter: SPLIX.driver,
  part: 'program',
  script: shell('cat >raster; for _ in {1..20}; do "$REAL_FILTER" "$@" <raster >job && exec cat job; done; exit 1'),
};

export const PAGE_TRIALS = [
  ...ofKind('lost or extra ink', { document: SAMPLE, compare: verdict('content'), check: MISSING }, [
    { ...drawn('pcl-blank-page', LASERJET, BLANK_PAGE), check: finds('blank') },
    { ...drawn('pdf-blank-page', PDF, BLANK_PAGE), check: finds('blank') },
    { id: 'pcl-lower-half-lost', printer: LASERJET, change: [driverDots(LASERJET, LOWER_HALF_LOST)] },
    { id: 'zpl-lower-half-lost', printer: ZEBRA, change: [driverDots(ZEBRA, LOWER_HALF_LOST)] },
    { id: 'apple-lower-half-lost', printer: APPLE, change: [rendererDots(APPLE, LOWER_HALF_LOST)] },
    {
      id: 'pcl-bar-in-margin',
      printer: LASERJET,
      change: [rendererDots(LASERJET, raw`substr $_, -12, 12, "\xff" x 12 for @rows`)],
    },
    { id: 'zpl-negative', printer: ZEBRA, change: [driverDots(ZEBRA, '$_ = ~$_ for @rows')], check: { checks: 'any' } },
    { ...drawn('letters-as-squares', LASERJET, prose({ squares: true })), document: PROSE, check: finds('marks') },
    { ...drawn('one-line-of-30-lost', LASERJET, prose({ lostLine: 17 })), document: PROSE, check: finds('marks') },
    { id: 'barcode-edges-dithered', printer: ZEBRA, document: BARCODE, change: [RAGGED_EDGES], check: finds('marks') },
    {
      id: 'japanese-as-boxes',
      printer: PDF,
      document: plainText('納品書\n用紙を十二箱お届けします。\n'),
      compare: undefined,
      check: { checks: 'any', mayBeUnjudged: true },
    },
  ]),

  ...ofKind('a moved or turned page', { document: SAMPLE, compare: verdict('content'), check: MISPLACED }, [
    moved('pcl-mirrored', LASERJET, '-1 0 0 1 420 0'),
    moved('postscript-mirrored', POSTSCRIPT, '-1 0 0 1 420 0'),
    moved('pdf-turned-and-cropped', PDF, '0 1 -1 0 360 60'),
    moved('pwg-shifted-15-mm', PWG, '1 0 0 1 42 0'),
    moved('xl-at-double-size', PCL_XL, '2 0 0 2 0 -595'),
    moved('zpl-at-80-percent', ZEBRA, '0.8 0 0 0.8 0 86'),
    // Paper is fed less exactly than this, so --check must allow it.
    { ...moved('pcl-shifted-half-a-mm', LASERJET, '1 0 0 1 1.42 0'), check: undefined },
    { ...moved('brother-shifted-half-a-mm', BROTHER, '1 0 0 1 0 1.42'), check: undefined },
    {
      id: 'landscape-not-turned',
      printer: LASERJET,
      document: LANDSCAPE,
      change: [rewrite('pdftopdf', 'options', '$_ .= " nopdfAutoRotate print-scaling=none"')],
    },
  ]),

  ...ofKind('tones and colours', { document: SAMPLE, compare: verdict('content'), check: finds('tone') }, [
    drawn('pdf-red-as-blue', PDF, sample({ firstColour: '0 0 1' })),
    drawn('pcl-red-as-green', DESKJET, sample({ firstColour: '0 1 0' })),
    {
      id: 'apple-red-and-blue-swapped',
      printer: APPLE,
      change: [driverDots(APPLE, '$_ eq $blank or s/(.)(.)(.)/$3$2$1/gs for @rows')],
    },
    {
      id: 'apple-only-grey',
      printer: APPLE,
      change: [rendererDots(APPLE, '$_ eq $blank or s/.(.)./$1$1$1/gs for @rows')],
      check: finds('colour'),
    },
    {
      id: 'pwg-grey-paper',
      printer: PWG,
      change: [editPwgRuns(PWG, raw`substr($_, 1) =~ tr/\xf3-\xff/\xf2/ for @runs`)],
    },
    {
      id: 'pwg-midtones-darker',
      printer: PWG,
      change: [editPwgRuns(PWG, raw`substr($_, 1) =~ s/(.)/chr 255 * (ord($1) \/ 255) ** 2.2/gse for @runs`)],
    },
    { ...drawn('image-steps-too-dark', SPLIX, steps(100, 91, 83, 75)), document: STEPS, setup: [SPLIX_WITHOUT_CRASH] },
  ]),
];
