import type { Edit, Printer, TestDocument } from './trial.js';

/** The script must change what it reads, or the wrapper fails the job. So a pattern that does not match is an error. */
export const perl = (code: string) => `#!/usr/bin/perl\n${code}\n`;
export const shell = (code: string) => `#!/bin/bash\n${code}\n`;

/** `code` is Perl that changes `$_`, which holds the whole of that part. */
export function rewrite(filter: string, part: Edit['part'], code: string): Edit {
  return { filter, part, script: perl(`local $/; $_ = <STDIN>;\n${code};\nprint;`) };
}

export const rewriteOutput = ({ driver }: Printer, code: string) => rewrite(driver, 'output', code);

/** The renderer draws another document. Every earlier stage writes the same bytes as before. */
export function draws({ renderer }: Printer, document: TestDocument): Edit {
  const isFirstFilter = renderer === 'pdftopdf' || renderer === 'imagetoraster';
  const command = isFirstFilter ? 'cat' : '"$CUPS_SERVERBIN/filter/pdftopdf" "$@"';
  return { filter: renderer, part: 'input', script: shell(`exec ${command} "$0.document"`), document };
}

/** Perl that runs `page` for each page of uncompressed CUPS raster, with `$width`, `$height`, `$bytes` and `@rows`. */
export const forEachRasterPage = (page: string, start = '') => String.raw`
  read STDIN, $sync, 4;
  $sync eq '3SaR' or die "the input is not uncompressed raster";
  ${start};
  while (read STDIN, $header, 1796) {
    ($width, $height, $bytes) = unpack 'x372 V V x12 V', $header;
    @rows = map { read STDIN, my $row, $bytes; $row } 1 .. $height;
    ${page};
  }`;

/** `code` is Perl that changes `@rows` or `$header`. `$blank` is a row without ink. */
export function editRaster(filter: string, part: 'input' | 'output', code: string): Edit {
  const page = String.raw`
    $space = unpack 'x400 V', $header;
    $blank = ((grep { $_ == $space } 0, 1, 17 .. 20) ? "\xff" : "\0") x $bytes;
    ${code};
    print $header, @rows`;
  return { filter, part, script: perl(forEachRasterPage(page, 'print $sync')) };
}

/** The driver gets the same raster as before, and prints other dots. */
export const driverDots = ({ driver }: Printer, code: string) => editRaster(driver, 'input', code);
/** The driver gets another raster. */
export const rendererDots = ({ renderer }: Printer, code: string) => editRaster(renderer, 'output', code);

/** For PWG raster of 8 bits. `code` is Perl that changes `@runs`, the runs of one line, each with its count. */
export function editPwgRuns(printer: Printer, code: string): Edit {
  const script = perl(String.raw`
    read STDIN, $sync, 4;
    $sync eq 'RaS2' or die "the input is not PWG raster";
    print $sync;
    while (read STDIN, $header, 1796) {
      print $header;
      ($height, $bytes) = unpack 'x376 N x12 N', $header;
      for ($y = 0; $y < $height; $y += 1 + ord $repeat) {
        ($repeat, @runs) = getc;
        for ($x = 0; $x < $bytes; $x += $count < 128 ? $count + 1 : 257 - $count) {
          $count = ord getc;
          read STDIN, $pixels, $count < 128 ? 1 : 257 - $count;
          push @runs, chr($count) . $pixels;
        }
        ${code};
        print $repeat, @runs;
      }
    }`);
  return { filter: printer.driver, part: 'output', script };
}

/** A screen of square cells, whose dots are inked in the order of `spot`, a Perl expression of `$u` and `$v` from 0 to 1. */
const screen = (cell: number, spot: string) => String.raw`
    sub spot { ($u, $v) = (($_[0] % ${cell} + 0.1) / ${cell}, (int($_[0] / ${cell}) + 0.23) / ${cell}); ${spot} }
    $dots = ${cell} ** 2;
    @order or @order[sort { spot($a) <=> spot($b) or $a <=> $b } 0 .. $dots - 1] = 0 .. $dots - 1;
    $ink[$_] = $ink[$_] * $dots > ($order[$y % ${cell} * ${cell} + $_ % ${cell}] + 0.5) * 255 ? 1 : 0 for $first .. $last`;

/**
 * Perl that turns `@ink`, the levels from 0 to 255 of row `$y`, into 0 or 1 from `$first` to `$last`. All give the same
 * tones. Ghostscript's own screen gives lighter ones, so a change from that to one of these is not harmless.
 */
const DITHERS = {
  square: screen(6, '($u - 0.5) ** 2 + ($v - 0.5) ** 2'),
  diagonal: screen(8, 'cos(6.2832 * $u) * cos(6.2832 * $v)'),
  /** Floyd and Steinberg's error diffusion. */
  diffusion: String.raw`
    my @below;
    for $x ($first .. $last) {
      $level = $ink[$x];
      next if $level == 0;
      $ink[$x] = 1, next if $level == 255;
      $level += $error[$x];
      $ink[$x] = $level > 127 ? 1 : 0;
      $part = ($level - 255 * $ink[$x]) / 16;
      $error[$x + 1] += 7 * $part;
      $below[$x - 1] += 3 * $part if $x;
      $below[$x] += 5 * $part;
      $below[$x + 1] += $part;
    }
    @error = @below`,
};
export type Dither = keyof typeof DITHERS;

/** For a PPD that asks for one bit of black. The renderer draws in 8 bits, and then dithers in this way. */
export function dithered(printer: Printer, dither: Dither): Edit[] {
  const toOneBit = String.raw`
    $bytes = ($width + 7) >> 3;
    substr $header, 384, 12, pack 'V3', 1, 1, $bytes;
    for $y (0 .. $#rows) {
      $rows[$y] =~ /[^\0]/ or $rows[$y] = "\0" x $bytes, next;
      $first = $-[0];
      reverse($rows[$y]) =~ /[^\0]/;
      $last = $width - 1 - $-[0];
      @ink = unpack 'C' . ($last + 1), $rows[$y];
      ${DITHERS[dither]};
      $rows[$y] = pack "B$width", join '', @ink;
    }`;
  return [
    rewrite(printer.renderer, 'ppd', 's/cupsBitsPerColor 1/cupsBitsPerColor 8/g'),
    rendererDots(printer, toOneBit),
  ];
}
