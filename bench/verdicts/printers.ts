import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFolder } from '../../harness/system/folders.js';
import type { Printer, Size } from './trial.js';

export const PAPERS = {
  A6: [297, 420],
  A5: [420, 595],
  A4: [595, 842],
  A2: [1191, 1684],
  A0: [2384, 3370],
  Letter: [612, 792],
  w288h432: [288, 432],
  w81h252: [81, 252],
  w68h252: [68, 252],
  '62x100mm': [176, 283],
  'tz-24': [68, 284],
} as const satisfies Record<string, Size>;
type Paper = keyof typeof PAPERS;

export function installed(ppd: string, driver: string, paper: Paper, options = '', renderer = 'gstoraster'): Printer {
  return { name: `${ppd}.ppd.gz`, paper: PAPERS[paper], options: `PageSize=${paper} ${options}`, renderer, driver };
}

export function foomatic(ppd: string, paper: Paper, options = ''): Printer {
  return installed(ppd, 'foomatic-rip', paper, options, 'foomatic-rip');
}

/** Text of a printer's attributes, and what replaces it. */
type Replacement = [string, string];

/** Replaces A5, which is the smallest paper of the bundled printers. */
const offering = (media: string, width: number, height: number): Replacement[] => [
  ['iso_a5_148x210mm', media],
  ['14800\n    MEMBER integer y-dimension 21000', `${width * 100}\n    MEMBER integer y-dimension ${height * 100}`],
];
const MEDIA = {
  A6: offering('iso_a6_105x148mm', 105, 148),
  A4: [],
  A2: offering('iso_a2_420x594mm', 420, 594),
  A0: offering('iso_a0_841x1189mm', 841, 1189),
};

const IPP_FILTERS = {
  pdf: { renderer: 'pdftopdf', driver: 'pdftopdf' },
  'pwg-raster': { renderer: 'gstoraster', driver: 'gstoraster' },
  'apple-raster': { renderer: 'gstoraster', driver: 'rastertopwg' },
  'pclm.driverless': { renderer: 'gstoraster', driver: 'rastertopclm' },
};

/** A copy of one of the bundled driverless printers. `variant` must differ between copies of the same printer. */
export function driverless(
  bundled: keyof typeof IPP_FILTERS,
  variant: string,
  paper: keyof typeof MEDIA,
  ...replacements: Replacement[]
): Printer {
  const file = join(packageFolder(), 'ipp-printers', `${bundled}.ipp`);
  let attributes = readFileSync(file, 'utf8');
  for (const [text, replacement] of [...MEDIA[paper], ...replacements]) {
    if (!attributes.includes(text)) throw new Error(`${file} no longer has ${text}. Correct the printer ${variant}.`);
    attributes = attributes.replaceAll(text, replacement);
  }
  const options = paper === 'A4' ? '' : `PageSize=${paper}`;
  return { name: `${variant}-${bundled}.ipp`, attributes, paper: PAPERS[paper], options, ...IPP_FILTERS[bundled] };
}

export const laserJet = (dpi: number) => installed('sample-laserjet', 'rastertohp', 'A5', `Resolution=${dpi}dpi`);
export const LASERJET = laserJet(300);
export const DESKJET = installed('sample-deskjet', 'rastertohp', 'A5');
export const BROTHER = installed('brlaser-br2270dw', 'rastertobrlaser', 'A6', 'Resolution=600dpi');
export const ESC_P = installed('sample-epson24', 'rastertoepson', 'Letter', 'Resolution=180dpi');
export const ESC_P_R = installed('escpr-Epson-WP-4022_Series-epson-escpr-en', 'epson-escpr-wrapper', 'A4');
export const ZJSTREAM = foomatic('foo2zjs-HP-LaserJet_1020', 'A6', 'Resolution=600x600dpi');
export const ZEBRA = installed('sample-zebra', 'rastertolabel', 'w288h432');
export const EPL2 = installed('sample-zebraep2', 'rastertolabel', 'w288h432');
export const DYMO = installed('sample-dymo', 'rastertolabel', 'w81h252');
export const PCL_XL = installed('cupsfilters-pxlcolor', 'gstopxl', 'A5', 'Resolution=300dpi');
export const POSTSCRIPT = installed('sample-generic', 'pdftops', 'A5', '', 'pdftops');
export const PDF = installed('cupsfilters-Generic-PDF_Printer-PDF', 'pdftopdf', 'A6', '', 'pdftopdf');
export const IPP_PDF = driverless('pdf', 'a6', 'A6');
export const PWG = driverless('pwg-raster', 'a6', 'A6');
export const APPLE = driverless('apple-raster', 'a6', 'A6');
/** With PCLm, Debian 12 sends no job attributes and loses the margins. So A6 is the default, and has no margins. */
export const PCLM: Printer = {
  ...driverless(
    'pclm.driverless',
    'a6',
    'A4',
    ['iso_a4_210x297mm', 'iso_a6_105x148mm'],
    ['x-dimension 21000', 'x-dimension 10500'],
    ['y-dimension 29700', 'y-dimension 14800'],
    ['margin-supported 423', 'margin-supported 0'],
  ),
  paper: PAPERS.A6,
};
