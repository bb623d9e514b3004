import type { Decoder } from '../decoder.js';

export const PAGE_DESCRIPTION_DECODERS: Decoder[] = [];
