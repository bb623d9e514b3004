// Faults in the last filter, which gets the same input on both sides.
import { PROSE, SAMPLE, SNOW, TWO_BLOCKS } from '../documents.js';
import { escPos, pclImages, TSPL, zplWithBarcode } from '../drivers.js';
import { driverDots, editPwgRuns, rewriteOutput, shell } from '../edits.js';
import {
  APPLE,
  BROTHER,
  DYMO,
  EPL2,
  ESC_P,
  ESC_P_R,
  LASERJET,
  PCL_XL,
  PCLM,
  PDF,
  POSTSCRIPT,
  PWG,
  ZEBRA,
  ZJSTREAM,
} from '../printers.js';
import { finds, ofKind, verdict, type Printer } from '../trial.js';

const { raw } = String;

const output = (id: string, printer: Printer, code: string) => ({
  id,
  printer,
  change: [rewriteOutput(printer, code)],
});
const dots = (id: string, printer: Printer, code: string) => ({ id, printer, change: [driverDots(printer, code)] });
const stops = (id: string, code: string, failure: RegExp) => ({
  id,
  failure,
  change: [{ filter: LASERJET.driver, part: 'program' as const, script: shell(`cat >/dev/null; ${code}`) }],
});

/** Perl that changes the objects of a PDF in `%object`, by number, and then writes a correct cross-reference table. */
const editPdfObjects = (code: string) => raw`
  ($head) = /\A(.*?)^\d+ 0 obj/ms;
  ($trailer) = /^(trailer.*?)startxref/ms or die 'no trailer';
  %object = /^(\d+) 0 obj\s(.*?)\sendobj$/msg;
  ${code};
  ($_, $table, $size) = ($head, '', 1 + keys %object);
  for $number (1 .. $size - 1) {
    $table .= sprintf "%010d 00000 n \n", length;
    $_ .= "$number 0 obj\n$object{$number}\nendobj\n";
  }
  $_ .= "xref\n0 $size\n0000000000 65535 f \n$table$trailer" . "startxref\n" . length() . "\n%%EOF\n"`;

/** Perl that changes `$content`, the uncompressed content stream of a PCLm page, and may change `%object`. */
const editPclmPage = (code: string) =>
  editPdfObjects(raw`
    ($page) = map { m{/Contents \[ (\d+) 0 R} } values %object or die 'no content stream';
    ($content) = $object{$page} =~ /stream\n(.*)endstream/s;
    ${code};
    $object{$page} = '<< /Length ' . length($content) . " >>\nstream\n$content\nendstream"`);

/** Splits the second strip, which is blank, into two of 8 rows. */
const MIXED_STRIPS = raw`
  use Compress::Zlib;
  ($strip) = map { m{/Image001 (\d+) 0 R} } values %object or die 'no second strip';
  ($dictionary, $data) = $object{$strip} =~ /\A(.*?)stream\n(.*)endstream/s;
  ($rows = uncompress $data) =~ /\A\xff+\z/ or die 'the strip is not blank';
  $data = compress substr $rows, length($rows) / 2;
  $dictionary =~ s{/Height 16}{/Height 8} and $dictionary =~ s{/Length \K\d+}{length $data}e or die;
  $added = 1 + keys %object;
  $object{$strip} = $object{$added} = $dictionary . "stream\n$data\nendstream";
  s{/Image001 \d+ 0 R\K}{ /Image001b $added 0 R} for values %object;
  $trailer =~ s{/Size \K\d+}{$added + 1}e;
  $content =~ s{^(/P .* q\n\S+ 0 0) 16 0 (\S+) cm\n/Image001 Do Q\n}
    {"$1 8 0 " . ($2 + 8) . " cm\n/Image001 Do Q\n$1 8 0 $2 cm\n/Image001b Do Q\n"}me or die`;

/** Draws the black block at the foot of the page a second time. */
const RECTANGLE_ON_INK = raw`$content .= "\nq 0 g 850 250 60 60 re f Q\n"`;

const FIRST_ROW_LAST = raw`
  /\ed....dsnd/s or die;
  $row = substr $_, $-[0], 10 + unpack('V', substr $_, $-[0] + 2, 4), '';
  s/(?=\ep....endp)/$row/s or die`;

const CUT_IN_HALF = '$_ = substr $_, 0, length() / 2';
const EVERY_64TH_ROW = '$rows[$_ * 64] = $blank for 0 .. $#rows / 64';
const LAST_INKED_ROW = '($y) = grep { $rows[$_] ne $blank } reverse 0 .. $#rows; $rows[$y] = $blank';
const ONE_DOT_DOWN = 'unshift @rows, $blank; pop @rows';

/** Joins each two of brlaser's blocks of 64 rows. A block is its length, `w`, its number of rows, and the rows. */
const BLOCKS_OF_128 = raw`
  ($head, $rest) = /\A(.*?\e\*b1030m)(.*)/s or die;
  push @blocks, [unpack 'n a*', substr $rest, 0, $1, ''] while $rest =~ s/\A(\d+)w//;
  while (($first, $second) = splice @blocks, 0, 2) {
    $block = pack 'n a* a*', $$first[0] + $$second[0], $$first[1], $$second[1];
    length($block) < 16350 or die 'a block is larger than the printer takes';
    $head .= length($block) . "w$block";
  }
  $_ = $head . $rest`;

export const DATA_TRIALS = [
  ...ofKind('a filter fails', { printer: LASERJET, document: SAMPLE, compare: verdict('broken') }, [
    stops('driver-crashes', 'kill -SEGV $$', /rastertohp.*signal 11/),
    stops('driver-exits-3', 'exit 3', /rastertohp.*status 3/),
    stops('driver-writes-nothing', 'exit 0', /empty-output/),
  ]),

  ...ofKind('invalid data', { document: SAMPLE, compare: verdict('broken'), check: finds('decode') }, [
    output('pcl-cut-after-2000-bytes', LASERJET, '$_ = substr $_, 0, 2000'),
    output('xl-cut-in-half', PCL_XL, CUT_IN_HALF),
    output('pwg-cut-in-half', PWG, CUT_IN_HALF),
    output('zjstream-cut-in-half', ZJSTREAM, CUT_IN_HALF),
    output('postscript-undefined-name', POSTSCRIPT, raw`s/^%%EndPageSetup\n\K/nosuchoperator\n/m`),
    // SetColorSpace back to grey is dropped, so that a grey level is set in the RGB space.
    output('xl-no-colorspace', PCL_XL, raw`s/\xc0\x02\xf8\x03\x6a.*?\K\xc0\x01\xf8\x03\x6a(?=\xc0.\xf8\x09\x63)//s`),
    { ...output('pdf-page-count', PDF, 's{/Count 2}{/Count 1}'), options: 'copies=2 Collate=True' },
    output('pclm-mixed-heights', PCLM, editPclmPage(MIXED_STRIPS)),
    output('pclm-vector', PCLM, editPclmPage(RECTANGLE_ON_INK)),
    output('escpr-first-row-last', ESC_P_R, FIRST_ROW_LAST),
  ]),

  ...ofKind('risky commands', { document: SAMPLE, compare: verdict('settings') }, [
    {
      // Only CUPS's reader takes the count 0x80, as "the rest of the line is white".
      id: 'pwg-0x80',
      printer: PWG,
      change: [
        editPwgRuns(
          PWG,
          raw`$n = @runs; pop @runs while $runs[-1] =~ /\A[\0-\x7f]\xff\z/; push @runs, "\x80" if @runs < $n`,
        ),
      ],
      compare: verdict('settings', 'broken'),
    },
    // The dots are the same, but a printer has a limit for the rows in a block.
    output('brother-blocks', BROTHER, BLOCKS_OF_128),
    output('postscript-overprint', POSTSCRIPT, raw`s/^(?=%%EndSetup)/true setoverprint\n/m`),
    // On a serial or parallel line, Ctrl-C interrupts the job wherever it stands.
    output('postscript-ctrl-c', POSTSCRIPT, raw`s/^(?=%%EndSetup)/% ready \x03\n/m`),
    // A whole page in one block overflows the buffer of many receipt printers.
    { id: 'escpos-band', printer: ZEBRA, setup: [escPos(24)], change: [escPos(4800)] },
  ]),

  ...ofKind('changed settings', { document: SAMPLE, compare: verdict('settings') }, [
    output('pcl-new-media-type', LASERJET, raw`s/\eE\K/\e&l2M/`),
    output('pjl-line-lost', BROTHER, raw`s/\@PJL SET ECONOMODE.*\n//`),
    output('pjl-toner-saving', BROTHER, raw`s/ECONOMODE = \KOFF/ON/`),
    output('xl-media-source', PCL_XL, raw`s/\xc0\K.(?=\xf8\x26)/\x02/s`),
    output('postscript-manual-feed', POSTSCRIPT, raw`s/^(?=%%EndSetup)/<<\/ManualFeed true>> setpagedevice\n/m`),
    output('pdf-version', PDF, raw`s/%PDF-\K1\.\d/2.0/`),
    output('pwg-media-type', PWG, raw`substr $_, 4 + 128, 11, "cardstock\0\0"`),
    output('apple-quality', APPLE, raw`substr $_, 12 + 3, 1, "\x05"`),
    output('escp-unidirectional', ESC_P, raw`s/\e\@\K/\eU\x01/`),
    output('zjstream-media-type', ZJSTREAM, raw`s/\x0c\0\x06\x01\0{4}\K\x01/\x02/`),
    output('zpl-darkness', ZEBRA, raw`s/\^XA\n\K/^MD10\n/`),
    output('epl-density', EPL2, raw`s/\nq/\nD9\nq/`),
    { ...output('tspl-density', ZEBRA, 's/DENSITY 8/DENSITY 12/'), setup: [TSPL] },
    { ...output('escpos-cut-lost', ZEBRA, raw`s/\x1dV\x01\z//`), setup: [escPos(24)] },
  ]),

  ...ofKind("a driver's dots", { document: SAMPLE, compare: verdict('content') }, [
    {
      id: 'pcl-implicit-end',
      printer: LASERJET,
      document: TWO_BLOCKS,
      setup: [pclImages(0)],
      change: [pclImages(1200)],
      check: finds('marks', 'blank', 'orientation'),
    },
    {
      // The image with the second block is no longer set to the right.
      id: 'escpos-justify',
      printer: ZEBRA,
      document: TWO_BLOCKS,
      setup: [escPos(406, raw`print "\ea\2" if $band == 1`)],
      change: [escPos(406, raw`print "\ea\2" if $band == 2`)],
    },
    { id: 'zpl-barcode', printer: ZEBRA, setup: [zplWithBarcode('40713625')], change: [zplWithBarcode('40718625')] },
    dots('pcl-every-64th-row', LASERJET, EVERY_64TH_ROW),
    dots('brother-every-64th-row', BROTHER, EVERY_64TH_ROW),
    dots('zpl-every-64th-row', ZEBRA, EVERY_64TH_ROW),
    dots('apple-every-64th-row', APPLE, EVERY_64TH_ROW),
    { ...dots('pcl-text-every-64th-row', LASERJET, EVERY_64TH_ROW), document: PROSE },
    { ...dots('pcl-picture-every-64th-row', LASERJET, EVERY_64TH_ROW), document: SNOW },
    dots('pcl-last-row-lost', LASERJET, LAST_INKED_ROW),
    dots('dymo-last-row-lost', DYMO, LAST_INKED_ROW),
    dots('pcl-one-dot-down', LASERJET, ONE_DOT_DOWN),
    dots('pcl-one-stray-dot', LASERJET, 'vec($rows[300], 1400, 1) = 1'),
    dots('zpl-bits-reversed', ZEBRA, `$_ = pack 'b*', unpack 'B*', $_ for @rows`),
  ]),
];
