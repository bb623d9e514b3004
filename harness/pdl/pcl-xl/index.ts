import type { Decoder } from '../decoder.js';
import { decodeSession } from './session.js';

export const PCL_XL_DECODERS: Decoder[] = [
  {
    language: 'PCL XL',
    recognises: (head) => /^[()] HP-PCL XL;/.test(head.toString('latin1', 0, 12)),
    decode: decodeSession,
  },
];
