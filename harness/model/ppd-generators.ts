/** What makes a driverless printer's PPD: `lpadmin -m everywhere`, or the `driverless` program of cups-filters. */
export const PPD_GENERATORS = ['everywhere', 'driverless'] as const;
export type PpdGenerator = (typeof PPD_GENERATORS)[number];

/** A file with a printer's IPP attributes. Its name may choose the generator, as in `pclm.driverless.ipp`. */
export const IPP_NAME = /(?:\.(everywhere|driverless))?\.ipp$/i;

/** Undefined for a PPD. */
export function generatorFor(name: string, chosen: PpdGenerator = 'everywhere'): PpdGenerator | undefined {
  const match = IPP_NAME.exec(name);
  return match ? (PPD_GENERATORS.find((each) => each === match[1]?.toLowerCase()) ?? chosen) : undefined;
}
