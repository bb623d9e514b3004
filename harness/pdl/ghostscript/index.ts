import type { Decoder } from '../decoder.js';
import { PDF } from './pdf.js';
import { POSTSCRIPT } from './postscript.js';

export const PAGE_DESCRIPTION_DECODERS: Decoder[] = [PDF, POSTSCRIPT];
