import type { Decoder } from '../../decoder.js';
import { DDST } from './ddst.js';
import { HBPL } from './hbpl.js';
import { HIPERC } from './hiperc.js';
import { LAVAFLOW } from './lavaflow.js';
import { OAKT } from './oakt.js';
import { OPL } from './opl.js';
import { XQX } from './xqx.js';
import { SLX, ZJSTREAM } from './zjstream.js';

/** Languages that send whole planes of a page, mostly as JBIG. We read the records, and the stack decodes the JBIG. */
export const HOST_BASED: Decoder[] = [ZJSTREAM, SLX, XQX, HBPL, HIPERC, LAVAFLOW, OAKT, DDST, OPL];
