import type { Decoder } from '../decoder.js';

export const PCL_XL_DECODERS: Decoder[] = [];
