import type { Decoder } from '../../decoder.js';
import { NEW_SETTINGS } from '../../readers/command-table.js';
import { BROTHER_RASTER } from './brother.js';
import { CPCL } from './cpcl.js';
import { DYMO_LABELMANAGER } from './dymo-labelmanager.js';
import { DYMO_LABELWRITER } from './dymo-labelwriter.js';
import { EPL1, EPL2 } from './epl.js';
import { ESC_POS } from './esc-pos.js';
import { TSPL } from './tspl.js';
import { ZPL } from './zpl.js';

/** These must be tried before ESC/P, because some of them start with the same commands. */
export const LABELS: Decoder[] = [
  ZPL,
  EPL1,
  EPL2,
  CPCL,
  TSPL,
  DYMO_LABELWRITER,
  DYMO_LABELMANAGER,
  BROTHER_RASTER,
  ESC_POS,
].map((decoder) => ({ unknownToFormat1: NEW_SETTINGS, ...decoder }));
