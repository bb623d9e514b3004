import type { Equivalences } from '../../model.js';

const BY_PICTURE = 'They act only through the marks that they make, and Ghostscript picks among them by the picture.';

export const EQUIVALENCES = {
  shapes: { name: 'the paths, clips and line styles that draw the page', reason: BY_PICTURE },
  colours: { name: 'where colours and palettes are set', reason: BY_PICTURE },
  images: { name: 'how images and bitmaps are placed, stored and split', reason: BY_PICTURE },
  repeated: {
    name: 'repeats of the halftone or screen pattern in force',
    reason: 'Only a change has an effect, and is a setting.',
  },
} satisfies Equivalences;
