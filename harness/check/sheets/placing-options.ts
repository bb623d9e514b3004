import type { Request } from '../request.js';
import { turnBox, turnSize, type Box } from './boxes.js';
import type { SheetPaper } from './model.js';
import { withinMargins } from './printable-area.js';
import { inverseOf } from './turn.js';

export type Orientation = 'portrait' | 'landscape' | 'upside-down';
export type Alignment = readonly [x: number, y: number];

export const CENTRED: Alignment = [0.5, 0.5];

export const TURNS_OF: Record<Orientation, number[]> = { portrait: [0], landscape: [1, 3], 'upside-down': [2] };

const ORIENTATIONS: Record<string, Orientation> = { 3: 'portrait', 4: 'landscape', 5: 'landscape', 6: 'upside-down' };

/** Landscape and reverse landscape are one, since the PPD and the driver may each choose the direction of the turn. */
export function orientationOf({ value, isOn }: Request): Orientation | undefined {
  return isOn('landscape') ? 'landscape' : ORIENTATIONS[value('orientation-requested') ?? ''];
}

/** CUPS defines `position` for images only, so a filter may follow it for pages or leave them centred. */
export function alignmentsOf({ value }: Request): Alignment[] {
  const position = value('position') ?? '';
  const along = (start: string, end: string) => (position.includes(start) ? 0 : position.includes(end) ? 1 : 0.5);
  return position ? [CENTRED, [along('left', 'right'), along('top', 'bottom')]] : [CENTRED];
}

/** The area inside the margins. They may be those of the paper, of its mirror image, or of the turned page. */
export function areasOf(paper: SheetPaper, quarterTurns: number, request: Request): Box[] {
  const turn = { quarterTurns, mirrored: false };
  const asRead = { ...turnSize(paper, quarterTurns), printable: turnBox(paper.printable, paper, inverseOf(turn)) };
  const areas = [withinMargins(paper, request), turnBox(withinMargins(asRead, request), asRead, turn)].filter(
    ({ left, top, right, bottom }) => left < right && top < bottom,
  );
  if (!request.isOn('mirror')) return areas;
  return [...areas, ...areas.map((area) => turnBox(area, paper, { quarterTurns: 0, mirrored: true }))];
}

export function hasMargins({ value }: Request): boolean {
  return ['left', 'top', 'right', 'bottom'].some((side) => value(`page-${side}`) !== undefined);
}
