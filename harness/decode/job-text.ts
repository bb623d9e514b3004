import { printable } from '../system/text/printable.js';
import type { DecodedJob, PageHeader, Setting } from './model.js';

export function jobText({ languages, documentName, settings, metadata, pages, undecoded }: DecodedJob): string {
  return [
    `languages: ${languages.join(', ') || 'none'}`,
    ...(documentName === undefined ? [] : [`document name: ${documentName}`]),
    ...section('settings', settings),
    ...section('metadata', metadata),
    '',
    ...pages.map((page, index) => `page ${index + 1} of ${pages.length}${headerText(page)}`),
    ...(undecoded
      ? [`cannot decode, ${undecoded.invalid ? 'invalid' : 'not implemented here'}: ${undecoded.why}`]
      : []),
  ]
    .map(printable)
    .join('\n');
}

function section(title: string, entries: Setting[]): string[] {
  return entries.flatMap(({ name, value, after }, index) => [
    ...(after === entries[index - 1]?.after ? [] : ['', after === 0 ? `${title}:` : `${title} after page ${after}:`]),
    `  ${name}${value && ` = ${value}`}`,
  ]);
}

function headerText(header: PageHeader): string {
  const { paper, dots, resolution, bits, channels, colourSpace, duplex, copies, collate } = header;
  const round = (points: number) => Number(points.toFixed(1));
  const facts = [
    paper && `${paper.name ?? 'paper'} ${round(paper.width)} × ${round(paper.height)} pt`,
    dots && `${dots.width} × ${dots.height} dots`,
    resolution && `${resolution.x} × ${resolution.y} dpi`,
    colourSpace,
    channels && `channels ${channels}`,
    bits && `bits ${bits}`,
    duplex && `duplex ${duplex}`,
    copies !== undefined && `copies ${copies}`,
    collate !== undefined && (collate ? 'collated' : 'not collated'),
  ].filter(Boolean);
  return facts.length > 0 ? `: ${facts.join(', ')}` : '';
}
