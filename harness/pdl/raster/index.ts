import type { Decoder } from '../decoder.js';

export const RASTER_DECODERS: Decoder[] = [];
