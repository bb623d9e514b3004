import type { Decoder } from './decoder.js';
import { DOT_MATRIX_DECODERS } from './dot-matrix/index.js';
import { PAGE_DESCRIPTION_DECODERS } from './ghostscript/index.js';
import { PCL_DECODERS } from './pcl/index.js';
import { PCL_XL_DECODERS } from './pcl-xl/index.js';
import { RASTER_DECODERS } from './raster/index.js';

/** Those with a signature first, and last those that are told by their commands alone. */
export const DECODERS: readonly Decoder[] = [
  ...RASTER_DECODERS,
  ...PAGE_DESCRIPTION_DECODERS,
  ...PCL_XL_DECODERS,
  ...PCL_DECODERS,
  ...DOT_MATRIX_DECODERS,
];
