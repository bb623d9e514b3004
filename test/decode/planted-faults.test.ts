import { ROOT, slowTest } from '../support/project.js';
import { expectFaultsFound, replaceBytes } from '../support/round-trip.js';

// A setting is changed in the language's own commands where it has any, so that reading only the PJL is not enough.

const FILTERS = '/usr/lib/cups/filter';
const asWords = (options) => options.split(' ').flatMap((option) => ['-o', option]);

/** Blanks the lower half of the inked rows of one page from Ghostscript's pbmraw. */
const BLANK_HALF_OF_PBM = String.raw`perl -0777 -ne 's/\AP4\n(?:#.*\n)?(\d+) \d+\n// or die; print $&;
  $bytes = ($1 + 7) >> 3;
  @rows = unpack "(a$bytes)*";
  @inked = grep { $rows[$_] =~ /[^\0]/ } 0 .. $#rows;
  $rows[$_] = "\0" x $bytes for @inked[@inked / 2 .. $#inked];
  print @rows'`;

const A5 = 'PageSize=A5 Resolution=600x600dpi';

slowTest.each([
  // The item for the media type, in both.
  ['ZjStream', 'HP-LaserJet_1020', 'foo2zjs', 'PageSize=A5', '\\x0c\\0\\x06\\x01\\0{4}\\K\\x01', '\\x02'],
  ['SLX', 'Lexmark-C500', 'foo2slx', 'Resolution=600x600dpi', '\\x0c\\x01\\x03\\x01\\0{4}\\K\\0', '\\x01'],
  // The item for the paper source.
  ['XQX', 'HP-LaserJet_P1005', 'foo2xqx', A5, '\\x20\\0\\0\\x06\\0\\0\\0\\x04\\0{3}\\K\\x07', '\\x04'],
  // The media type in the page header.
  ['HBPL', 'Dell-C1765', 'foo2hbpl2', 'PageSize=A5', '\\ePS<.{17}\\K\\x01', '\\x02'],
  // The last byte of the plane's format.
  ['HIPERC', 'Oki-C3200', 'foo2hiperc', 'PageSize=A6 Resolution=300x300dpi', '\\x10\\x01\\x03.{13}\\K\\0', '\\x01'],
  ['LAVAFLOW', 'KONICA_MINOLTA-magicolor_2530_DL', 'foo2lava', A5, '\\e&l0M', '\\e&l1M'],
  ['OPL', 'KONICA_MINOLTA-magicolor_2480_MF', 'foo2lava', A5, 'MediaType=plain', 'MediaType=thick'],
  // The record for the paper source.
  ['OAKT', 'HP-Color_LaserJet_1500', 'foo2oak', 'PageSize=A5', 'OAKT\\x10\\0{3}\\x28\\0{3}\\K\\x07', '\\x04'],
  ['DDST', 'Ricoh-SP_201Nw', 'foo2ddst', 'PageSize=A5', 'MEDIASOURCE=TRAY1', 'MEDIASOURCE=MANUALFEED'],
  // The paper source in the page header.
  ['QPDL', 'Samsung-ML-1675', 'foo2qpdl', 'PageSize=A6 Resolution=600x600dpi', 'QPDL\\r\\n.{9}\\K\\x01', '\\x02'],
])('faults in the %s of foo2zjs are found', (_, model, driver, options, setting, changed) =>
  expectFaultsFound({
    ppd: `foo2zjs-${model}.ppd.gz`,
    program: `/usr/bin/${driver}`,
    blankInput: BLANK_HALF_OF_PBM,
    changeOutput: replaceBytes(setting, changed),
    words: asWords(options),
  }),
);

/** Half of the inked rows of graphics.pdf lie in the lower two thirds of its page. */
const WHITEN =
  '<</EndPage {exch pop 0 eq dup {1 setgray 0 0 currentpagedevice /PageSize get aload pop 0.67 mul rectfill} if}>> setpagedevice';

// Some of these devices know no paper smaller than Letter.
slowTest.each([
  ['ESC/Page', 'Epson-LP-xx00-escpage', 'Resolution=300x300dpi', '0;0iuE', '1;0iuE'],
  ['SMART', 'Dell-1110-gdi', 'Resolution=300x300dpi', 'PAGE LETTER AUTO', 'PAGE LETTER MANUAL'],
  ['Oki Microline', 'Oki-Microline_192plus-oki182', 'Resolution=72x72dpi', '\\e%S0', '\\e%S1'],
  ['Star JJ-100', 'Star-JJ-100-jj100', 'PageSize=A5', '\\eT16\\K', '\\eG'],
  ['PCL600', 'Minolta-PagePro_8L-ljet2p', 'Resolution=150x150dpi', '\\e&l0H', '\\e&l2H'],
  ['PCLSLEEK', 'NEC-PICTY180-picty180', 'Resolution=300x300dpi', '\\e\\*o1d2Q', '\\e*o1d1Q'],
  ["Sharp's PCL", 'Sharp-AJ-2000-sharp.upp', 'PageSize=A4', '\\e/d202S', '\\e/d201S'],
  ["the PaintJet XL's PCL", 'HP-PaintJet_XL-pjetxl', 'PageSize=A5', '\\eE\\K', '\\e*o1Q'],
])('faults in %s from Ghostscript are found', (_, model, options, setting, changed) =>
  expectFaultsFound({
    ppd: `foomatic-${model}.ppd.gz`,
    program: `${FILTERS}/foomatic-rip`,
    blankInput: `gs -q -dBATCH -dNOPAUSE -sDEVICE=pdfwrite -sOutputFile=- -c '${WHITEN}' -f -`,
    changeOutput: replaceBytes(setting, changed),
    words: asWords(options),
  }),
);

slowTest("faults in OKI's PCL are found", () =>
  expectFaultsFound({
    ppd: 'okidata-OK400PCL.ppd.gz',
    program: `${FILTERS}/rastertookimonochrome`,
    changeOutput: replaceBytes('\\eE\\K', '\\e&l2M'),
    words: asWords('PageSize=A6 Resolution=300dpi'),
  }),
);

slowTest('faults in rastertopclm are found', () =>
  expectFaultsFound({
    source: `${ROOT}/ipp-printers/pclm.driverless.ipp`,
    program: `${FILTERS}/rastertopclm`,
    changeOutput: replaceBytes('%PCLm 1.0', '%PCLm 1.1'),
  }),
);
