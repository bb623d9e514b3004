import type { Decoder } from '../decoder.js';

export const PCL_DECODERS: Decoder[] = [];
