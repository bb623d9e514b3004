// The renderer changes one character or loses a hairline. The driver gets another raster, so the tolerance applies.
import { amount, type Amount, type Font } from '../documents.js';
import { dithered, draws, type Dither } from '../edits.js';
import {
  BROTHER,
  DESKJET,
  driverless,
  ESC_P,
  laserJet,
  LASERJET,
  PCL_XL,
  PDF,
  POSTSCRIPT,
  PWG,
  ZEBRA,
} from '../printers.js';
import { finds, ofKind, verdict, type Printer } from '../trial.js';

const CONTENT = { compare: verdict('content') };
/** `--check` draws the document with another renderer. It is asked only for changes larger than their differences. */
const MARKS = { check: finds('marks') };

function character(id: string, printer: Printer, [before, after]: string, font: Font, size: number, row: Amount = {}) {
  const withCharacter = (shown?: string) => amount({ ...row, font, size, character: shown });
  return { id, printer, document: withCharacter(before), change: [draws(printer, withCharacter(after))] };
}

function hairline(id: string, printer: Printer, row: Amount = {}) {
  return { id, printer, document: amount({ ...row, hairline: true }), change: [draws(printer, amount(row))] };
}

const ON_TINTS: [percent: number, characters: string, font: Font, size: number][] = [
  [5, '.,', 'Helvetica', 10],
  [10, '38', 'Times-Roman', 8],
  [15, 'ce', 'Helvetica', 9],
  [20, '56', 'Courier', 10],
];
const SCREENS: [id: string, kind: string, before?: Dither, after?: Dither][] = [
  ['same-screen', 'the same screen'],
  ['other-screen', 'another screen', 'diagonal', 'square'],
  ['diffusion', 'error diffusion', 'diffusion'],
];

function onTints(dpi: number, [id, kind, before, after]: (typeof SCREENS)[number]) {
  const printer = laserJet(dpi);
  const rows = ON_TINTS.map(([percent, characters, font, size]) => {
    const ground = percent / 100;
    const row = character(`tint-${percent}-${id}-${dpi}`, printer, characters, font, size, { ground });
    return {
      ...row,
      setup: before && dithered(printer, before),
      change: [...row.change, ...(after ? dithered(printer, after) : [])],
    };
  });
  return ofKind(`text on a tint, ${kind}, ${dpi} dpi`, CONTENT, rows);
}

export const SMALL_MARK_TRIALS = [
  ...ofKind('a changed character', CONTENT, [
    { ...character('pcl-3-to-8', LASERJET, '38', 'Helvetica', 11), ...MARKS },
    { ...character('brother-f-to-e', BROTHER, 'FE', 'Helvetica', 11), ...MARKS },
    { ...character('pdf-1-to-7', PDF, '17', 'Times-Roman', 12), ...MARKS },
    { ...character('pwg-0-to-4', PWG, '04', 'Courier', 12), ...MARKS },
    character('pcl-stop-to-comma', LASERJET, '.,', 'Helvetica', 8),
    character('pcl-600-5-to-6', laserJet(600), '56', 'Times-Roman', 8),
    character('xl-6-to-8', PCL_XL, '68', 'Courier', 9),
    character('postscript-stop-lost', POSTSCRIPT, '. ', 'Times-Roman', 8),
    character('pdf-colon-to-semicolon', PDF, ':;', 'Helvetica', 9),
    character('pcl-white-on-black', LASERJET, '38', 'Helvetica', 10, { ink: 0, ground: 1 }),
  ]),

  ...ofKind('look-alike characters', CONTENT, [
    character('pcl-c-to-e', LASERJET, 'ce', 'Times-Roman', 8),
    character('pwg-o-to-q', PWG, 'OQ', 'Helvetica', 8),
    character('postscript-b-to-8', POSTSCRIPT, 'B8', 'Helvetica', 8),
    character('pcl-l-to-1', LASERJET, 'l1', 'Courier', 8),
    character('pcl-i-to-l', LASERJET, 'Il', 'Helvetica', 10),
  ]),

  ...ofKind('grey text', CONTENT, [
    character('pcl-grey-70', LASERJET, '38', 'Helvetica', 10, { ink: 0.7 }),
    character('pcl-grey-40', LASERJET, '56', 'Times-Roman', 10, { ink: 0.4 }),
    character('pcl-600-grey-50', laserJet(600), '38', 'Helvetica', 10, { ink: 0.5 }),
    character('deskjet-grey-50', DESKJET, '38', 'Helvetica', 10, { ink: 0.5 }),
    character('pwg-grey-50', PWG, '38', 'Helvetica', 10, { ink: 0.5 }),
  ]),

  ...[300, 600].flatMap((dpi) => SCREENS.flatMap((screens) => onTints(dpi, screens))),

  ...ofKind('a lost hairline', CONTENT, [
    hairline('pcl-hairline', LASERJET),
    hairline('pdf-hairline', PDF),
    hairline('pcl-grey-hairline', LASERJET, { ink: 0.4 }),
    hairline('pcl-hairline-on-tint', LASERJET, { ground: 0.15 }),
    hairline('pcl-grey-hairline-on-tint', LASERJET, { ink: 0.7, ground: 0.1 }),
  ]),

  ...ofKind('low contrast', CONTENT, [
    character('pwg-contrast-35', PWG, '38', 'Helvetica', 10, { ink: 0.35 }),
    character('pwg-contrast-20', PWG, '38', 'Helvetica', 10, { ink: 0.2 }),
    character('pdf-contrast-20-on-grey', PDF, '38', 'Helvetica', 10, { ink: 0.6, ground: 0.4 }),
  ]),

  ...ofKind('low resolution', CONTENT, [
    character('zpl-203-dpi', ZEBRA, '38', 'Helvetica', 8),
    character('escp-180-dpi', ESC_P, '56', 'Helvetica', 10),
    character('pcl-150-dpi-digit', laserJet(150), '38', 'Helvetica', 8),
    character('pcl-150-dpi-letter', laserJet(150), 'ce', 'Helvetica', 8),
    character('pcl-150-dpi-comma', laserJet(150), '.,', 'Times-Roman', 8),
  ]),

  ...ofKind('large pages', CONTENT, [
    character('pdf-a2', driverless('pdf', 'a2', 'A2'), '38', 'Helvetica', 8),
    character('pwg-a0', driverless('pwg-raster', 'a0', 'A0', ['sgray_8', 'black_1']), '38', 'Helvetica', 8),
  ]),
];
