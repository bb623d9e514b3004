import type { Size } from '../../picture/picture.js';
import type { Transform } from '../transform.js';
import { turnBox, turnSize } from './boxes.js';
import type { Arrangement, Placement } from './model.js';

/** The arrangement after its whole sheet is mirrored and then turned clockwise. */
export function turnArrangement({ paper, placements, border }: Arrangement, transform: Transform): Arrangement {
  return {
    paper: { ...turnSize(paper, transform.quarterTurns), printable: turnBox(paper.printable, paper, transform) },
    placements: placements.map((each) => turnPlacement(each, paper, transform)),
    border,
  };
}

export function turnPlacement(placement: Placement, sheet: Size, transform: Transform): Placement {
  const { page, box, clip, quarterTurns, mirrored } = placement;
  return {
    page,
    box: turnBox(box, sheet, transform),
    clip: clip && turnBox(clip, sheet, transform),
    quarterTurns: ((transform.mirrored ? 4 - quarterTurns : quarterTurns) + transform.quarterTurns) % 4,
    mirrored: mirrored !== transform.mirrored,
  };
}

export function inverseOf({ quarterTurns, mirrored }: Transform): Transform {
  return { quarterTurns: mirrored ? quarterTurns : (4 - quarterTurns) % 4, mirrored };
}
