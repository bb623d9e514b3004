// Jobs that print as they should, with no change. `--check` must judge their pages, and find nothing.
import {
  BARCODE,
  FOUR_PAGES,
  LANDSCAPE,
  INK_AT_THE_SIDES,
  plainText,
  PROSE,
  SAMPLE,
  sampleOn,
  SNOW,
  STEPS,
  THREE_PAGES,
  TINY_PAGE,
  TWO_PAGES,
} from '../documents.js';
import { escPos, TSPL } from '../drivers.js';
import * as printers from '../printers.js';
import { ofKind, PASSES, type Printer } from '../trial.js';
import { LONG_EDGE, PDF_WITH_TRAYS, PWG_ON_A4, PWG_WITH_TRAYS } from './options.js';

const { APPLE, foomatic, installed, IPP_PDF, LASERJET, PAPERS, PDF, POSTSCRIPT, PWG, ZEBRA } = printers;

const AT_300 = 'Resolution=300x300dpi';
const AT_600 = 'Resolution=600x600dpi';
const TAPE = foomatic('ptouch-Brother-PT-P900W-ptouch-pt', 'tz-24');

const LANGUAGES: Record<string, Printer> = {
  postscript: POSTSCRIPT,
  pdf: PDF,
  'ipp-pdf': IPP_PDF,
  pclm: printers.PCLM,
  pwg: PWG,
  apple: APPLE,
  'pcl-5': LASERJET,
  'pcl-3': printers.DESKJET,
  'pcl-mode-10': installed('hpcups-hp-deskjet_2600_series', 'hpcups', 'A6'),
  'pcl-brother': printers.BROTHER,
  'hp-rtl': installed('cupsfilters-dsgnjt600pcl', 'rastertopclx', 'A5'),
  'pcl-xl': printers.PCL_XL,
  'fast-raster': installed('hpcups-hp-laserjet_1010', 'hpcups', 'A6'),
  jetready: installed('hpcups-hp-color_laserjet_3500', 'hpcups', 'A6'),
  lidil: installed('hpcups-hp-officejet_4300_series', 'hpcups', 'A6'),
  escp: printers.ESC_P,
  escp2: foomatic('foomatic-Epson-MJ_520C-stcolor', 'A5'),
  escpr: printers.ESC_P_R,
  escpage: foomatic('foomatic-Epson-LP-xx00-escpage', 'A5'),
  'escpage-color': foomatic('foomatic-Epson-AL-C8500-eplaser', 'A5', AT_300),
  proprinter: foomatic('foomatic-Canon-BJ-10e-bj10e', 'A5'),
  bjc: foomatic('foomatic-Canon-BJC-210-bjc600', 'A5'),
  sixel: foomatic('foomatic-DEC-LA50-la50', 'Letter'),
  'pc-pr': foomatic('foomatic-NEC-PC-PR201-pr201', 'A5'),
  'c-itoh': foomatic('foomatic-CItoh-M8510-m8510', 'Letter'),
  'star-jj': foomatic('foomatic-Star-JJ-100-jj100', 'A5'),
  microline: foomatic('foomatic-Oki-Microline_182-oki182', 'Letter'),
  zjstream: printers.ZJSTREAM,
  xqx: foomatic('foo2zjs-HP-LaserJet_P1005', 'A5', AT_600),
  slx: foomatic('foo2zjs-Lexmark-C500', 'Letter', AT_600),
  hbpl: foomatic('foo2zjs-Dell-C1765', 'A5'),
  hiperc: foomatic('foo2zjs-Oki-C3200', 'A6', AT_300),
  lavaflow: foomatic('foo2zjs-KONICA_MINOLTA-magicolor_2530_DL', 'A5', AT_600),
  opl: foomatic('foo2zjs-KONICA_MINOLTA-magicolor_2480_MF', 'A5', AT_600),
  oakt: foomatic('foo2zjs-HP-Color_LaserJet_1500', 'A5'),
  ddst: foomatic('foo2zjs-Ricoh-SP_201Nw', 'A5'),
  qpdl: foomatic('foo2zjs-Samsung-ML-1675', 'A6', AT_600),
  smart: foomatic('foomatic-Dell-1110-gdi', 'Letter', AT_300),
  zpl: ZEBRA,
  epl1: installed('sample-zebraep1', 'rastertolabel', 'w288h432'),
  epl2: printers.EPL2,
  cpcl: installed('sample-zebracpl', 'rastertolabel', 'w288h432'),
  labelwriter: printers.DYMO,
  labelmanager: installed('dymo-lm400', 'raster2dymolm', 'w68h252'),
  'brother-ql': foomatic('ptouch-Brother-QL-800-ptouch-ql', '62x100mm'),
};

export const HEALTHY_TRIALS = [
  ...ofKind('healthy, in each language', { document: SAMPLE, check: PASSES }, [
    ...Object.entries(LANGUAGES).map(([language, printer]) => ({ id: `healthy-${language}`, printer })),
    { id: 'healthy-escpos', printer: ZEBRA, setup: [escPos(24)] },
    { id: 'healthy-tspl', printer: ZEBRA, setup: [TSPL] },
    {
      id: 'healthy-cups-raster',
      printer: LASERJET,
      setup: [{ filter: LASERJET.driver, part: 'program', script: '#!/bin/sh\nexec cat\n' }],
    },
  ]),

  ...ofKind('healthy, with options', { document: TWO_PAGES, check: PASSES }, [
    { id: 'healthy-folded', printer: PDF, document: FOUR_PAGES, options: 'booklet=on' },
    { id: 'healthy-collated', printer: POSTSCRIPT, options: 'copies=2 Collate=True' },
    { id: 'healthy-page-range', printer: LASERJET, document: THREE_PAGES, options: 'page-ranges=2-3' },
    { id: 'healthy-four-up', printer: PWG, document: FOUR_PAGES, options: 'number-up=4' },
    { id: 'healthy-turned-backs', printer: APPLE, options: LONG_EDGE },
    { id: 'healthy-banner', printer: PWG_ON_A4, document: SAMPLE, options: 'job-sheets=standard' },
    { id: 'healthy-tray', printer: PDF_WITH_TRAYS, document: SAMPLE, options: 'InputSlot=Tray1' },
    { id: 'healthy-raster-tray', printer: PWG_WITH_TRAYS, document: SAMPLE, options: 'InputSlot=Tray2' },
    { id: 'healthy-grey', printer: APPLE, document: SAMPLE, options: 'print-color-mode=monochrome' },
    { id: 'healthy-fitted', printer: LASERJET, document: sampleOn(() => PAPERS.A4), options: 'fit-to-page' },
  ]),

  ...ofKind('healthy, other documents', { printer: LASERJET, check: PASSES }, [
    { id: 'healthy-prose', document: PROSE },
    { id: 'healthy-wide-page', document: LANDSCAPE },
    { id: 'healthy-barcode', printer: ZEBRA, document: BARCODE },
    { id: 'healthy-text', document: plainText('Delivery note\nTwelve boxes of paper\n') },
    { id: 'healthy-text-with-bom', document: plainText('\uFEFFDelivery note\nTwelve boxes of paper\n') },
    { id: 'healthy-image', printer: PDF, document: STEPS },
    { id: 'healthy-pale-picture', document: SNOW },
    { id: 'healthy-tiny-page', printer: POSTSCRIPT, document: TINY_PAGE },
    { id: 'healthy-no-ink-on-tape', printer: TAPE, document: INK_AT_THE_SIDES },
    { id: 'healthy-cropped-to-tape', printer: TAPE, document: sampleOn(() => PAPERS.A4) },
  ]),
];
