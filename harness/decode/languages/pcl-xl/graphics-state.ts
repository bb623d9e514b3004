import type { Point } from '../../../picture/picture.js';
import type { Region, Rgb } from '../../../picture/vector/canvas.js';
import type { Pen } from '../../../picture/vector/strokes.js';
import { Undecodable } from '../../model.js';
import type { Operation } from './operations.js';

/** What PushGS saves. The pen's lengths are in the job's units. */
export interface GraphicsState extends Pen {
  origin: Point;
  /** Pixels a unit. */
  scale: Point;
  /** Quarter turns of the job's axes, anticlockwise, from 0 to 3. */
  turns: number;
  brush?: Rgb;
  pen?: Rgb;
  rop: number;
  channels: number;
  palette?: number[];
  evenOddFill: boolean;
  evenOddClip: boolean;
  transparentSource: boolean;
  transparentPaint: boolean;
  clip?: Region;
  font: string;
}

export function initialState(scale: Point): GraphicsState {
  const pen = { width: 1, cap: 0, join: 0, miterLimit: 10, dashes: [], dashOffset: 0 };
  const modes = { evenOddFill: false, evenOddClip: false, transparentSource: false, transparentPaint: false };
  const axes = { origin: [0, 0] as Point, scale, turns: 0 };
  return { ...pen, ...modes, ...axes, brush: [0, 0, 0], pen: [0, 0, 0], rop: 252, channels: 3, font: '' };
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
  SetBrushSource: (operation) => ({ brush: colourOf(operation) }),
  SetPenSource: (operation) => ({ pen: colourOf(operation) }),
  SetPenWidth: (operation) => ({ width: operation.number('PenWidth') }),
  SetLineCap: (operation) => ({ cap: operation.number('LineCapStyle') }),
  SetLineJoin: (operation) => ({ join: operation.number('LineJoinStyle') }),
  SetMiterLimit: (operation) => ({ miterLimit: operation.number('MiterLength') || 10 }),
  SetLineDash: (operation) => ({
    dashes: operation.attributes.get('LineDashStyle') ?? [],
    dashOffset: operation.number('DashOffset', 0),
  }),
  SetROP: (operation) => ({ rop: operation.number('ROP3') }),
  SetFillMode: (operation) => ({ evenOddFill: operation.number('FillMode') === 1 }),
  SetClipMode: (operation) => ({ evenOddClip: operation.number('ClipMode') === 1 }),
  SetClipToPage: () => ({ clip: undefined }),
  SetSourceTxMode: (operation) => ({ transparentSource: operation.number('TxMode') === 1 }),
  SetPaintTxMode: (operation) => ({ transparentPaint: operation.number('TxMode') === 1 }),
  SetFont: (operation) => ({ font: operation.text('FontName') }),
  SetColorSpace: (operation) => ({
    channels: operation.number('ColorSpace') === 1 ? 1 : 3,
    palette: operation.attributes.get('PaletteData'),
  }),
  SetPageOrigin: (operation, state) => ({ origin: locate(state, operation.point('PageOrigin')) }),
  SetPageScale: (operation, state) => ({ scale: scaled(state, operation.point('PageScale')) }),
  SetPageRotation: (operation, { scale, turns }) => {
    const more = operation.number('PageAngle') / 90;
    if (!Number.isInteger(more) || Math.abs(more) > 4) throw new Undecodable('a page angle is not a right angle');
    return { turns: (turns + more + 4) % 4, scale: more % 2 === 0 ? scale : [scale[1], scale[0]] };
  },
};

function colourOf({ attributes }: Operation): Rgb | undefined {
  if (attributes.has('PatternSelectID')) throw new Undecodable('a pattern is not decoded');
  const levels = attributes.get('RGBColor') ?? attributes.get('GrayLevel');
  if (levels?.some((level) => !Number.isInteger(level))) throw new Undecodable('a colour in fractions is not decoded');
  const [red, green = red, blue = red] = levels ?? [];
  return red === undefined ? undefined : [red, green as number, blue as number];
}
