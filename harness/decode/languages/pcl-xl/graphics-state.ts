import type { Point } from '../../../picture/picture.js';
import type { Region, Rgb } from '../../../picture/vector/canvas.js';
import type { Pen } from '../../../picture/vector/strokes.js';
import { Invalid, Undecodable } from '../../model.js';
import { REAL32 } from './attributes.js';
import type { Operation } from './operations.js';

/** By ColorSpace: eGray, eRGB and eSRGB. HP's drivers use two more values before a vendor's raster. */
const CHANNELS: Record<number, number> = { 1: 1, 2: 3, 6: 3, 7: 0, 8: 0 };
const MAX_DASHES = 20;

/** What PushGS saves, with the path. The pen's lengths are in the job's units. */
export interface GraphicsState extends Pen {
  origin: Point;
  /** Pixels a unit. */
  scale: Point;
  /** Quarter turns of the job's axes, anticlockwise, from 0 to 3. */
  turns: number;
  brush?: Rgb;
  pen?: Rgb;
  rop: number;
  /** 0 in a colour space that is only for a vendor's raster. */
  channels: number;
  palette?: number[];
  evenOddFill: boolean;
  evenOddClip: boolean;
  transparentSource: boolean;
  transparentPaint: boolean;
  clip?: Region;
  font?: string;
}

export function initialState(scale: Point): GraphicsState {
  const pen = { width: 1, cap: 0, join: 0, miterLimit: 10, dashes: [], dashOffset: 0 };
  const modes = { evenOddFill: false, evenOddClip: false, transparentSource: false, transparentPaint: false };
  const axes = { origin: [0, 0] as Point, scale, turns: 0 };
  return { ...pen, ...modes, ...axes, brush: [0, 0, 0], pen: [0, 0, 0], rop: 252, channels: 3 };
}

/** The pixel at a point, or at an offset from another pixel. */
export function locate(state: GraphicsState, point: Point, from = state.origin): Point {
  const [x, y] = turned(scaled(state, point), state.turns);
  return [from[0] + x, from[1] + y];
}

/** Lengths in pixels, along the job's axes. */
export function scaled({ scale }: GraphicsState, [x, y]: Point): Point {
  return [x * scale[0], y * scale[1]];
}

/** Turns an offset anticlockwise by quarter turns. The y axis points down. */
export function turned(offset: Point, turns: number): Point {
  return turns === 0 ? offset : turned([offset[1], -offset[0]], turns - 1);
}

/** The operators that do nothing but change the state. */
export const CHANGES: Record<string, (operation: Operation, state: GraphicsState) => Partial<GraphicsState>> = {
  SetBrushSource: (operation, state) => ({ brush: colourOf(operation, state) }),
  SetPenSource: (operation, state) => ({ pen: colourOf(operation, state) }),
  SetPenWidth: (operation) => ({ width: operation.number('PenWidth') }),
  SetLineCap: (operation) => ({ cap: operation.number('LineCapStyle') }),
  SetLineJoin: (operation) => ({ join: operation.number('LineJoinStyle') }),
  SetMiterLimit: (operation) => ({ miterLimit: operation.number('MiterLength') || 10 }),
  SetLineDash: (operation) => {
    const dashes = operation.attributes.get('LineDashStyle');
    if (dashes && (dashes.length === 0 || dashes.length > MAX_DASHES))
      throw new Invalid(`LineDashStyle cannot have ${dashes.length} lengths`);
    if (dashes?.some((length) => length < 0)) throw new Undecodable('a dash of negative length is not decoded');
    return { dashes: dashes ?? [], dashOffset: operation.number('DashOffset', 0) };
  },
  SetROP: (operation) => ({ rop: operation.number('ROP3') }),
  SetFillMode: (operation) => ({ evenOddFill: operation.number('FillMode') === 1 }),
  SetClipMode: (operation) => ({ evenOddClip: operation.number('ClipMode') === 1 }),
  SetSourceTxMode: (operation) => ({ transparentSource: operation.number('TxMode') === 1 }),
  SetPaintTxMode: (operation) => ({ transparentPaint: operation.number('TxMode') === 1 }),
  SetFont: (operation) => ({ font: operation.text('FontName') }),
  // Contrary to the reference, printers keep the brush and the pen, as GhostPCL's source notes.
  SetColorSpace: (operation) => {
    const [space, palette] = [operation.number('ColorSpace'), operation.attributes.get('PaletteData')];
    const channels = CHANNELS[space];
    if (channels === undefined) throw new Invalid(`ColorSpace cannot be ${space}`);
    if (palette && palette.length < 256 * channels && ![2, 16].includes(palette.length / channels))
      throw new Invalid(`a palette cannot have ${palette.length} bytes in its colour space`);
    return { channels, palette: palette?.slice(0, 256 * channels) };
  },
  SetPageOrigin: (operation, state) => ({ origin: locate(state, operation.point('PageOrigin')) }),
  SetPageScale: (operation, state) => {
    if (!operation.attributes.has('PageScale')) throw new Undecodable('a page scale in new units is not decoded');
    return { scale: scaled(state, operation.point('PageScale')) };
  },
  SetPageRotation: (operation, { scale, turns }) => {
    const more = operation.number('PageAngle') / 90;
    if (!Number.isInteger(more)) throw new Undecodable('a page angle is not a right angle');
    return { turns: (turns + more + 4) % 4, scale: more % 2 === 0 ? scale : [scale[1], scale[0]] };
  },
};

function colourOf({ attributes, types }: Operation, { channels }: GraphicsState): Rgb | undefined {
  const [name, count, space] = attributes.has('RGBColor') ? ['RGBColor', 3, 'an RGB'] : ['GrayLevel', 1, 'a grey'];
  const levels = attributes.get(name);
  if (!levels) return undefined;
  if (levels.length !== count) throw new Invalid(`${name} cannot have ${levels.length} levels`);
  if (channels !== count) throw new Invalid(`${name} needs ${space} colour space`);
  if (((types.get(name) as number) & ~8) === REAL32) throw new Undecodable('a colour in fractions is not decoded');
  const [red = 0, green = red, blue = red] = levels;
  return [red, green, blue];
}
