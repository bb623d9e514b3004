import type { Decoder } from '../decoder.js';

export const DOT_MATRIX_DECODERS: Decoder[] = [];
