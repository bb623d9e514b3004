import type { Decoder } from '../decoder.js';
import { appleRaster } from './apple-raster.js';
import { cupsRaster, pwgRaster } from './cups-raster.js';

export const RASTER_DECODERS: Decoder[] = [pwgRaster, cupsRaster, appleRaster];
