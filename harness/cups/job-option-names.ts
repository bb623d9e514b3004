/** The job options that CUPS, its filters and its backends read whatever the PPD says, from its manual and RFC 8011. */
export const CUPS_JOB_OPTIONS = `
  attributes-charset attributes-natural-language auth-info blackplot booklet booklet-signature brightness collate
  columns compression copies cm-calibration cpi crop-to-fit cups-browsed cupsPrintQuality date-time-at-creation
  date-time-at-processing destination-uris document-format document-name document-name-supplied
  document-natural-language document-password emit-jcl even-duplex faxNumber faxPrefix fill finishings finishings-col
  fit-to-page fitplot gamma hardware-collate hardware-copies hue ipp-attribute-fidelity job-account-id
  job-account-type job-accounting-user-id job-authorization-uri job-billing job-cancel-after job-hold-until
  job-hold-until-time job-impressions job-mandatory-attributes job-name job-originating-host-name
  job-originating-user-name job-pages-per-set job-password job-password-encryption job-priority job-recipient-name
  job-retain-until job-sheet-message job-sheets job-sheets-col job-uuid landscape lpi media media-class media-col
  media-source media-type media-size media-bottom-margin media-left-margin media-right-margin media-top-margin mirror
  multiple-document-handling natural-scaling notify-events notify-lease-duration notify-pull-method
  notify-recipient-uri notify-time-interval notify-user-data number-up number-up-layout orientation-requested
  output-bin output-mode output-order outputorder overrides page-border page-bottom page-delivery page-label page-left
  page-logging page-ranges input-page-ranges page-right page-set page-top pdfAutoRotate pdf-auto-rotate
  pdftops-renderer pdftops-max-image-resolution pdftopdf-log-pages penwidth phone position ppi presentation-direction-number-up
  prettyprint print-color-mode print-content-optimize print-quality print-rendering-intent print-scaling
  printer-resolution profile psdebug raw requesting-user-name resolution saturation scaling sides
  time-at-creation time-at-processing wrap x-image-position x-image-shift y-image-position y-image-shift
`
  .trim()
  .split(/\s+/);

/** Options that take only some values, and silently ignore any other. */
export const CUPS_OPTION_VALUES = new Map([
  ['sides', ['one-sided', 'two-sided-long-edge', 'two-sided-short-edge']],
  ['page-set', ['all', 'odd', 'even']],
  ['outputorder', ['normal', 'reverse']],
  ['print-scaling', ['auto', 'auto-fit', 'fill', 'fit', 'none']],
  ['page-border', ['none', 'single', 'single-thick', 'double', 'double-thick']],
  ['number-up-layout', ['btlr', 'btrl', 'lrbt', 'lrtb', 'rlbt', 'rltb', 'tblr', 'tbrl']],
]);

/** Sizes that `media` finds in CUPS's own table or reads from the name, also where the PPD calls them otherwise. */
export const STANDARD_MEDIA = /^((iso|jis|env)?[abc](\d|10)([a-z.].*)?|custom\..*|.*\dx\d.*|[a-z-]+-\d+)$/i;
