import type { PageHeader } from './model.js';

/** The parts of a page's header that a printer acts on, as text by name. */
export function headerFields({
  paper,
  resolution,
  colourSpace,
  duplex,
  copies,
  collate,
}: PageHeader): Record<string, string> {
  const fields = {
    paper: paper && `${paper.width.toFixed(0)} × ${paper.height.toFixed(0)} pt`,
    resolution: resolution && `${resolution.x} × ${resolution.y} dpi`,
    'colour space': colourSpace,
    duplex,
    copies,
    collate,
  };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
}
