import type { Size } from '../../../picture/picture.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable } from '../../model.js';

/** From `setj`. The paper is in points, and the rest in dots. The margins are negative in borderless printing. */
export interface Geometry {
  paper: Size;
  area: Size;
  left: number;
  top: number;
  dpi: number;
}

/** From `setq`. */
export interface Quality {
  monochrome: boolean;
  /** Three bytes a colour. With it, a dot is one byte. */
  palette?: Buffer;
}

const RESOLUTIONS = [360, 720, 300, 600];
const GEOMETRY_BYTES = 22;
const QUALITY_FIELDS = ['media type', 'quality', 'colour mode', 'brightness', 'contrast', 'saturation', 'colour plane'];
const PALETTE_START = QUALITY_FIELDS.length + 2;

export function readGeometry(data: Buffer, job: JobBuilder): Geometry {
  if (data.length < GEOMETRY_BYTES) throw new Invalid('setj is too short for its fields');
  if (data.length > GEOMETRY_BYTES) throw new Undecodable(`setj has ${data.length} bytes, not ${GEOMETRY_BYTES}`);
  const sizeAt = (at: number) => ({ width: data.readUInt32BE(at), height: data.readUInt32BE(at + 4) });
  const [{ width, height }, top, left, area] = [sizeAt(0), data.readInt16BE(8), data.readInt16BE(10), sizeAt(12)];
  const [dpi, direction] = [RESOLUTIONS[data.readUInt8(20)], data.readUInt8(21)];
  if (!dpi) throw new Undecodable(`resolution ${data.readUInt8(20)} is not known`);
  job.setting('ESC j setj (paper size)', `${width} × ${height}`);
  job.setting('ESC j setj (top margin)', top);
  job.setting('ESC j setj (left margin)', left);
  job.setting('ESC j setj (printable area)', `${area.width} × ${area.height}`);
  job.setting('ESC j setj (resolution)', dpi);
  job.setting('ESC j setj (print direction)', direction);
  return { paper: { width: (width * 72) / dpi, height: (height * 72) / dpi }, area, left, top, dpi };
}

export function readQuality(data: Buffer, job: JobBuilder): Quality {
  const palette = data.subarray(PALETTE_START);
  if (data.readUInt16BE(PALETTE_START - 2) !== palette.length)
    throw new Invalid('the palette has two different lengths');
  QUALITY_FIELDS.forEach((field, at) => job.setting(`ESC q setq (${field})`, data.readInt8(at)));
  if (palette.length > 0) job.setting('ESC q setq (palette)', palette);
  const [mode, plane] = [data.readUInt8(2), data.readUInt8(6)];
  if (mode > 1 || plane > 1) throw new Undecodable(`colour mode ${mode} with colour plane ${plane} cannot be drawn`);
  return { monochrome: mode === 1, ...(plane === 1 && { palette }) };
}
