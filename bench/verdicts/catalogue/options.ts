// Options that are lost or changed on their way. A row without a change is a fault of Debian 12 itself.
import { FOUR_PAGES, SAMPLE, THREE_PAGES, TWO_PAGES } from '../documents.js';
import { rewrite, rewriteOutput, shell } from '../edits.js';
import { APPLE, BROTHER, driverless, IPP_PDF, LASERJET, PDF, POSTSCRIPT, PWG, ZEBRA } from '../printers.js';
import { finds, ofKind, verdict, type Edit } from '../trial.js';

const { raw } = String;

export const LONG_EDGE = 'sides=two-sided-long-edge';

const TRAYS: [string, string] = ['"main","manual"', '"tray-1","tray-2"'];
export const PDF_WITH_TRAYS = driverless('pdf', 'trays', 'A6', TRAYS);
export const PWG_WITH_TRAYS = driverless('pwg-raster', 'trays', 'A6', TRAYS);
const STAPLER = driverless('pdf', 'stapler', 'A6', [
  'ATTR keyword sides-default',
  'ATTR enum finishings-default 3\nATTR enum finishings-supported 3,4\nATTR keyword sides-default',
]);

export const PWG_ON_A4 = driverless('pwg-raster', 'a4', 'A4');

const bannerOnLetter = (filter: string): Edit => ({
  filter,
  part: 'program',
  script: shell(`[[ $CONTENT_TYPE == *banner ]] && paper=PageSize=Letter
    exec "$REAL_FILTER" "$1" "$2" "$3" "$4" "$5 $paper" \${6:+"$6"}`),
});

export const OPTION_TRIALS = [
  ...ofKind('copies and page order', { printer: LASERJET, document: THREE_PAGES }, [
    {
      id: 'pcl-one-copy',
      document: SAMPLE,
      options: 'copies=2',
      change: [rewriteOutput(LASERJET, raw`s/\e&l2X/\e&l1X/`)],
      compare: verdict('settings'),
      check: finds('copies'),
    },
    {
      id: 'zpl-copies-squared',
      printer: ZEBRA,
      document: SAMPLE,
      options: 'copies=2',
      change: [rewriteOutput(ZEBRA, raw`s/\^PQ2/^PQ4/`)],
      compare: verdict('settings'),
      check: finds('copies'),
    },
    {
      id: 'collate-lost',
      printer: PWG,
      document: TWO_PAGES,
      options: 'copies=2 Collate=True',
      change: [rewrite('pdftopdf', 'options', raw`s/\bCollate\S*//i; s/separate-documents-\Kcollated/uncollated/`)],
      compare: verdict('content'),
      check: finds('copies'),
    },
    {
      id: 'page-range-applied-twice',
      options: 'page-ranges=2-3',
      change: [rewrite('pdftopdf', 'options', 's/page-ranges=2-3/page-ranges=3-3/')],
      compare: verdict('content'),
      check: finds('pages'),
    },
    {
      id: 'reverse-order-lost',
      printer: PDF,
      document: TWO_PAGES,
      options: 'outputorder=reverse',
      change: [rewrite('pdftopdf', 'options', 's/outputorder=reverse//i')],
      compare: verdict('content'),
      check: finds('pages', 'layout'),
    },
    {
      id: 'number-up-order',
      document: FOUR_PAGES,
      options: 'number-up=4',
      change: [rewrite('pdftopdf', 'options', '$_ .= " number-up-layout=tblr"')],
      compare: verdict('content'),
      check: finds('layout', 'marks'),
    },
  ]),

  ...ofKind('duplex', { document: TWO_PAGES, options: LONG_EDGE, check: finds('duplex') }, [
    { id: 'pcl-short-edge-as-long', printer: LASERJET, options: 'Option1=True sides=two-sided-short-edge' },
    {
      id: 'postscript-duplex-lost',
      printer: POSTSCRIPT,
      options: 'Option1=True Duplex=DuplexNoTumble',
      change: [rewriteOutput(POSTSCRIPT, 's{/Duplex true}{/Duplex false}g')],
      compare: verdict('settings'),
    },
    {
      id: 'ipp-wrong-edge',
      printer: IPP_PDF,
      change: [rewrite('ipp', 'options', 's/long-edge/short-edge/g; s/DuplexNoTumble/DuplexTumble/')],
      compare: verdict('settings'),
    },
    {
      id: 'apple-backs-not-turned',
      printer: APPLE,
      change: [rewrite('gstoraster', 'ppd', raw`s/^\*cupsBackSide: \K.*/Normal/m`)],
      compare: verdict('content'),
    },
  ]),

  ...ofKind('paper, trays and other options', { document: SAMPLE, compare: verdict('settings') }, [
    {
      id: 'pcl-wrong-paper',
      printer: LASERJET,
      change: [rewriteOutput(LASERJET, raw`s/\e&l25A/\e&l2A/`)],
      compare: verdict('settings', 'content'),
      check: finds('paper'),
    },
    {
      id: 'pjl-resolution-halved',
      printer: BROTHER,
      change: [rewriteOutput(BROTHER, 's/RESOLUTION = 600/RESOLUTION = 300/')],
      compare: verdict('settings', 'content'),
      check: { checks: 'any' },
    },
    {
      id: 'postscript-tray-code-lost',
      printer: POSTSCRIPT,
      options: 'InputSlot=Manual',
      change: [rewriteOutput(POSTSCRIPT, 's{<</ManualFeed true>>setpagedevice}{}g')],
      check: finds('option-ignored'),
    },
    {
      id: 'ipp-wrong-tray',
      printer: PDF_WITH_TRAYS,
      options: 'InputSlot=Tray1',
      change: [rewrite('ipp', 'options', 's/InputSlot=Tray1/InputSlot=Tray2/')],
      check: finds('option-value'),
    },
    {
      id: 'ipp-raster-tray-not-sent',
      printer: PWG_WITH_TRAYS,
      options: 'InputSlot=Tray2',
      change: [rewrite('ipp', 'options', 's/InputSlot=Tray2//')],
      check: finds('option-value'),
    },
    {
      id: 'pwg-resolution-not-offered',
      printer: PWG,
      options: 'resolution=96dpi',
      compare: undefined,
      check: { checks: 'any' },
    },
    {
      id: 'ipp-finishings-not-sent',
      printer: STAPLER,
      options: 'finishings=4',
      compare: undefined,
      check: finds('option-ignored'),
    },
    {
      id: 'ipp-banner-on-letter',
      printer: PWG_ON_A4,
      options: 'job-sheets=standard',
      change: ['bannertopdf', 'pdftopdf', 'gstoraster'].map(bannerOnLetter),
      compare: verdict('settings', 'content'),
      check: finds('paper'),
    },
  ]),
];
