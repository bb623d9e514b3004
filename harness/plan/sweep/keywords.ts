import type { Option, Ppd } from '../../ppd/index.js';
import { SIDES_KEYWORDS } from '../../ppd/sides.js';

export const KINDS = ['duplex', 'colour', 'resolution', 'tray', 'media'] as const;
export type Kind = (typeof KINDS)[number];

interface Row {
  kind: Kind;
  keywords: string[];
  why: string;
  /** The option sets several things at once, so it counts only where the PPD has no plain option of its kind. */
  preset?: true;
}

const ROWS: Row[] = [
  { kind: 'duplex', keywords: SIDES_KEYWORDS, why: "Adobe's keyword, and the others that CUPS knows" },
  { kind: 'duplex', keywords: ['KMDuplex', 'DoubleSided'], why: 'a switch that `sides` does not reach' },
  { kind: 'colour', keywords: ['ColorModel'], why: "Adobe's keyword" },
  { kind: 'colour', keywords: ['ColorMode', 'Monochrome'], why: 'Lexmark, foo2zjs and some foomatic drivers' },
  { kind: 'colour', keywords: ['HPColorAsGray', 'HPPJLColorAsGray', 'HPColorMode'], why: "HP's PostScript printers" },
  {
    kind: 'colour',
    keywords: ['SelectColor', 'FXColorMode', 'EPColorModel'],
    why: 'Konica Minolta, Fuji Xerox, Epson',
  },
  {
    kind: 'colour',
    keywords: ['ARCMode', 'CNColorMode', 'XRXColor', 'BRMonoColor'],
    why: 'Sharp, Canon, Xerox, Brother',
  },
  { kind: 'colour', keywords: ['ProcessColorModel', 'Ink'], why: "the PostScript key, and escpr's name for it" },
  { kind: 'resolution', keywords: ['Resolution', 'JCLResolution', 'SetResolution'], why: "Adobe's keywords" },
  { kind: 'resolution', keywords: ['PrinterResolution'], why: "foomatic's PCL XL drivers" },
  { kind: 'resolution', keywords: ['HPPrintingResolution', 'LXResolution', 'OKResolution'], why: 'HP, Lexmark, Oki' },
  {
    kind: 'resolution',
    keywords: ['Quality', 'PrintoutMode'],
    preset: true,
    why: "foomatic's modes name a resolution",
  },
  { kind: 'resolution', keywords: ['OutputMode', 'cupsPrintQuality'], preset: true, why: 'hpcups and driverless PPDs' },
  { kind: 'tray', keywords: ['InputSlot'], why: "Adobe's keyword" },
  { kind: 'tray', keywords: ['HPPaperSource'], why: 'CUPS takes it for InputSlot' },
  { kind: 'media', keywords: ['MediaType'], why: "Adobe's keyword" },
  { kind: 'media', keywords: ['OKMediaType', 'BRMediaType', 'FXMediaType'], why: 'Oki, Brother, Fuji Xerox' },
];

/** The PPD's options for one kind of setting. */
export function optionsOfKind(ppd: Ppd, kind: Kind): Option[] {
  const found = (preset: boolean) =>
    ROWS.filter((row) => row.kind === kind && (row.preset ?? false) === preset)
      .flatMap(({ keywords }) => keywords.flatMap((keyword) => ppd.option(keyword) ?? []))
      .filter(({ installable }) => !installable);
  const plain = found(false);
  return plain.length > 0 ? plain : found(true);
}
