/** What makes a driverless printer's PPD: `lpadmin -m everywhere`, or the `driverless` program of cups-filters. */
export const PPD_GENERATORS = ['everywhere', 'driverless'] as const;
export type PpdGenerator = (typeof PPD_GENERATORS)[number];

/** A file with a printer's IPP attributes. Its name may choose the generator, as in `pclm.driverless.ipp`. */
export const IPP_NAME = /(?:\.(everywhere|driverless))?\.ipp$/i;

export const PRINTER_KINDS = ['ppd', ...PPD_GENERATORS] as const;

/** The file that a queue is made from. If `kind` is a PPD generator, it holds IPP attributes; otherwise it is a PPD. */
export interface PrinterFile {
  kind: (typeof PRINTER_KINDS)[number];
  path: string;
}

/** The printer's `name` decides its kind. `chosen` is the generator for attributes whose name chooses none. */
export function printerFile(name: string, path: string, chosen: PpdGenerator = 'everywhere'): PrinterFile {
  const match = IPP_NAME.exec(name);
  return { kind: match ? (PPD_GENERATORS.find((each) => each === match[1]?.toLowerCase()) ?? chosen) : 'ppd', path };
}
