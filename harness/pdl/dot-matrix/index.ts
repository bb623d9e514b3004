import type { Decoder } from '../decoder.js';
import { CANON_BJC } from './canon-bjc.js';
import { C_ITOH, PC_PR } from './decimal-dialects.js';
import { decoderOf } from './dialect.js';
import { ESC_P, PROPRINTER } from './esc-p.js';
import { SIXEL } from './sixel.js';

export const DOT_MATRIX_DECODERS: Decoder[] = [ESC_P, CANON_BJC, PROPRINTER, SIXEL, PC_PR, C_ITOH].map(decoderOf);
