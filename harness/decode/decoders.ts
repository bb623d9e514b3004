import { readHead } from '../system/read-head.js';
import type { Decoder } from './decoder.js';
import { CANON_BJC } from './languages/dot-matrix/canon-bjc.js';
import { C_ITOH, PC_PR, STAR_JJ } from './languages/dot-matrix/decimal-dialects.js';
import { decoderOf } from './languages/dot-matrix/dialect.js';
import { ESC_P, PROPRINTER } from './languages/dot-matrix/esc-p.js';
import { MICROLINE } from './languages/dot-matrix/microline.js';
import { SIXEL } from './languages/dot-matrix/sixel.js';
import { ESC_P_R } from './languages/esc-p-r/interpreter.js';
import { ESC_PAGE } from './languages/esc-page/interpreter.js';
import { PCLM } from './languages/ghostscript/pclm.js';
import { PDF } from './languages/ghostscript/pdf.js';
import { POSTSCRIPT } from './languages/ghostscript/postscript.js';
import { HOST_BASED } from './languages/host-based/index.js';
import { LABELS } from './languages/labels/index.js';
import { LIDIL } from './languages/lidil/lidil.js';
import { PCL_XL } from './languages/pcl-xl/session.js';
import { PCL } from './languages/pcl/index.js';
import { APPLE_RASTER } from './languages/raster/apple-raster.js';
import { CUPS_RASTER, PWG_RASTER } from './languages/raster/cups-raster.js';
import { QPDL } from './languages/samsung/qpdl.js';
import { SMART } from './languages/samsung/smart.js';

export { ESC_POS } from './languages/labels/esc-pos.js';

const DOT_MATRIX = [ESC_P, CANON_BJC, PROPRINTER, SIXEL, PC_PR, C_ITOH, STAR_JJ, MICROLINE].map(decoderOf);

/** The first match wins, so languages with a signature come before those recognised only by their commands. */
export const DECODERS: Decoder[] = [
  PWG_RASTER,
  CUPS_RASTER,
  APPLE_RASTER,
  PCLM,
  PDF,
  POSTSCRIPT,
  ESC_P_R,
  QPDL,
  SMART,
  LIDIL,
  ESC_PAGE,
  PCL_XL,
  ...HOST_BASED,
  PCL,
  ...LABELS,
  ...DOT_MATRIX,
];

/** Whether a file holds the raster that CUPS's renderers give to a driver. */
export async function isRasterFile(path: string): Promise<boolean> {
  const head = await readHead(path, 16);
  return [CUPS_RASTER, APPLE_RASTER].some((each) => each.recognises(head, undefined, head));
}
