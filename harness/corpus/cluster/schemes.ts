export const CLUSTER_SCHEMES = ['default', 'chromeos'] as const;
export type ClusterSchemeName = (typeof CLUSTER_SCHEMES)[number];

/** PPDs of one large cluster agree on this. */
export interface ClusterKey {
  keyword: string;
  /** Only statements with this option count. */
  option?: string;
  /** What is compared; by default the value. */
  part?: 'option' | 'presence' | RegExp;
  /** The key is left out where the PPD has this other keyword. */
  unless?: string;
  /** The key counts only where the PPD's filters, a line each, match. */
  filters?: RegExp;
  why: string;
}

export interface ClusterScheme {
  large: readonly ClusterKey[];
  /** Keywords in which the PPDs of one small cluster may differ, beside translations. */
  ignored: readonly string[];
}

const CHROMEOS: ClusterScheme = {
  large: [
    { keyword: 'cupsFilter', unless: 'cupsFilter2', why: 'the driver' },
    { keyword: 'cupsFilter2', why: 'the driver, where CUPS reads this in place of cupsFilter' },
    { keyword: 'cupsModelNumber', why: "CUPS's own drivers switch on it" },
    { keyword: 'cupsPreFilter', why: 'one more filter' },
    { keyword: 'FoomaticRIPCommandLine', why: "foomatic-rip's renderer" },
    { keyword: 'driverName', part: 'option', why: "Foomatic's driver" },
    { keyword: 'driverType', part: 'option', why: "the kind of Foomatic's driver" },
  ],
  ignored: [
    ...['1284DeviceID', 'cupsLanguages', 'cupsVersion', 'DefaultDocCutType', 'DefaultInstalledMemory'],
    ...['DefaultPageCutType', 'DocCutType', 'driverUrl', 'End', 'FileVersion', 'FoomaticIDs', 'InstalledMemory'],
    ...['Manufacturer', 'ModelName', 'NickName', 'PageCutType', 'PCFileName', 'Product', 'ShortNickName', 'Throughput'],
  ],
};

/** A PostScript printer with no driver: pdftops and pstops write all that it gets. */
const NO_DRIVER = /^$/;

const CODE_PATHS: ClusterKey[] = [
  { keyword: 'hpPrinterLanguage', why: 'hpcups has an encoder for each printer language' },
  { keyword: 'hpPrinterPlatform', why: 'within a language, hpcups picks colour tables and print heads by platform' },
  { keyword: 'hpLJZjsColorVersion', why: 'hpcups has two colour formats for ZjStream' },
  { keyword: 'hpReverseRasterPages', why: 'hpcups then spools the pages and sends them last first' },
  { keyword: 'StpDriverModelFamily', part: /_(\w+)/, why: 'Gutenprint has a module for each family' },
  { keyword: 'QPDL', option: 'QPDLVersion', why: 'SpliX frames its bands differently in each version of QPDL' },
  { keyword: 'JCLToPDFInterpreter', part: 'presence', why: 'pdftopdf then wraps its PDF in PJL' },
  { keyword: 'JCLBegin', part: 'presence', filters: NO_DRIVER, why: 'pstops then wraps its PostScript in PJL' },
  { keyword: 'LanguageLevel', filters: NO_DRIVER, why: 'pdftops asks its renderer for that level of PostScript' },
  {
    keyword: 'Manufacturer',
    part: /^"?(apple|brother|dell|epson|konica|kyocera|minolta|toshiba|utax)/i,
    filters: NO_DRIVER,
    why: "pdftops changes its renderer, or adds PostScript, to get round these makers' interpreters",
  },
];

export const SCHEMES: Record<ClusterSchemeName, ClusterScheme> = {
  chromeos: CHROMEOS,
  default: {
    large: [...CHROMEOS.large, ...CODE_PATHS],
    // These two name a Gutenprint model, whose behaviour depends on its StpDriverModelFamily.
    ignored: [...CHROMEOS.ignored, 'StpDriverName', 'StpPPDLocation'],
  },
};
