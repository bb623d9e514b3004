import type { Box } from './boxes.js';
import type { Placement } from './model.js';

const TURNS = ['upright', 'turned right', 'upside down', 'turned left'];

/** Describes a placement, from the top left corner, as in `page 2 turned left at x 18 to 577, y 36 to 421 pt`. */
export function placementText({ page, quarterTurns, mirrored, box }: Placement): string {
  return `page ${page + 1} ${mirrored ? 'mirrored and ' : ''}${TURNS[quarterTurns]} at ${boxText(box)}`;
}

export function boxText({ left, top, right, bottom }: Box): string {
  return `x ${Math.round(left)} to ${Math.round(right)}, y ${Math.round(top)} to ${Math.round(bottom)} pt`;
}
