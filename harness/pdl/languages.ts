import type { Decoder } from './decoder.js';
import { CANON_BJC } from './dot-matrix/canon-bjc.js';
import { C_ITOH, PC_PR, STAR_JJ } from './dot-matrix/decimal-dialects.js';
import { decoderOf } from './dot-matrix/dialect.js';
import { ESC_P, PROPRINTER } from './dot-matrix/esc-p.js';
import { MICROLINE } from './dot-matrix/microline.js';
import { SIXEL } from './dot-matrix/sixel.js';
import { ESC_P_R } from './esc-p-r/interpreter.js';
import { ESC_PAGE } from './esc-page/interpreter.js';
import { PCLM } from './ghostscript/pclm.js';
import { PDF } from './ghostscript/pdf.js';
import { POSTSCRIPT } from './ghostscript/postscript.js';
import { HOST_BASED } from './host-based/index.js';
import { LABELS } from './labels/index.js';
import { LIDIL } from './lidil/lidil.js';
import { PCL_XL } from './pcl-xl/session.js';
import { PCL } from './pcl/index.js';
import { APPLE_RASTER } from './raster/apple-raster.js';
import { CUPS_RASTER, PWG_RASTER } from './raster/cups-raster.js';
import { QPDL } from './samsung/qpdl.js';
import { SMART } from './samsung/smart.js';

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
