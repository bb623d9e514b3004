// Small drivers for what no driver of Debian writes. Each takes the place of a real one that reads one bit of black.
import { forEachRasterPage, perl } from './edits.js';
import { LASERJET, ZEBRA } from './printers.js';
import type { Edit, Printer } from './trial.js';

const driverFor = ({ driver }: Printer, page: string): Edit => ({
  filter: driver,
  part: 'program',
  script: perl(forEachRasterPage(page)),
});

/** For the Zebra. The images end where the ink does. `beforeBand` is Perl that runs before each image, whose number from 0 is `$band`. */
export const escPos = (bandRows: number, beforeBand = '') =>
  driverFor(
    ZEBRA,
    String.raw`
    ($bytes) = sort { $b <=> $a } map { length s/\0+\z//r } @rows;
    $_ = substr $_, 0, $bytes for @rows;
    print "\e@";
    for ($band = 0; @band = splice @rows, 0, ${bandRows}; $band++) {
      ${beforeBand};
      print "\x1dv0\0", pack('vv', $bytes, 0 + @band), @band;
    }
    print "\x1dV\1"`,
  );

/** For the Zebra. */
export const TSPL = driverFor(
  ZEBRA,
  String.raw`
  printf "SIZE %d mm,%d mm\r\nGAP 3 mm,0 mm\r\nDENSITY 8\r\nCLS\r\n", $bytes, ($height + 7) / 8;
  print "BITMAP 0,0,$bytes,$height,1,", ~join('', @rows), "\r\nPRINT 1,1\r\n"`,
);

/** For the Zebra: the page, and on it digits in Interleaved 2 of 5, whose narrow bars are one dot wide. */
export const zplWithBarcode = (digits: string) =>
  driverFor(
    ZEBRA,
    String.raw`
    @widths = qw(11221 21112 12112 22111 11212 21211 12211 11122 21121 12121);
    $bars = '1010';
    for $pair ('${digits}' =~ /../g) {
      ($bar, $space) = @widths[split //, $pair];
      $bars .= '1' x substr($bar, $_, 1) . '0' x substr($space, $_, 1) for 0 .. 4;
    }
    $rows[$_] |= pack 'B*', '0' x 500 . $bars . '1101' for 100 .. 179;
    $size = $bytes * $height;
    print "^XA^PW$width^LL$height^FO0,0^GFA,$size,$size,$bytes,", uc unpack('H*', join '', @rows), "^FS^XZ\n"`,
  );

/**
 * For the LaserJet at 300 dpi on A5: each run of inked rows is an image, and no command ends it but the next move.
 * `laterX` is the cursor's place for every image but the first, in dots.
 */
export const pclImages = (laterX: number) =>
  driverFor(
    LASERJET,
    String.raw`
    print "\eE\e&l25A\e&l0E\e*t300R";
    for $y (0 .. $#rows) {
      ($row = $rows[$y]) =~ s/\0+\z//;
      printf "\e*p%dx%dY\e*r1A", $images++ ? ${laterX} : 0, $y + 150 if length $row and not $inImage;
      print "\e*b", length $row, "W$row" if $inImage = length $row;
    }
    print "\e*rB\f\eE"`,
  );
