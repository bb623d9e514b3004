import type { Point } from '../../../picture/picture.js';
import { overlap, type Canvas, type Paint, type Region, type Rgb } from '../../../picture/vector/canvas.js';
import { Path } from '../../../picture/vector/path.js';
import { regionOf } from '../../../picture/vector/regions.js';
import { outline } from '../../../picture/vector/strokes.js';
import { Invalid, Undecodable } from '../../model.js';
import type { Fonts } from './fonts.js';
import { CHANGES, initialState, locate, scaled, type GraphicsState } from './graphics-state.js';
import { ImageReader } from './image-reader.js';
import { segmentsOf, type Operation } from './operations.js';

const MAX_STACK_DEPTH = 256;
const NEEDS_CURSOR = new Set('SetCursorRel LinePath LineRelPath BezierPath BezierRelPath Text BeginImage'.split(' '));

export class Painter {
  image?: ImageReader;
  private state: GraphicsState;
  private readonly saved: [GraphicsState, Path][] = [];
  private path = new Path();

  constructor(
    readonly canvas: Canvas,
    private readonly fonts: Fonts,
    [x, y]: Point,
  ) {
    this.state = initialState([(canvas.scale * 72) / x, (canvas.scale * 72) / y]);
  }

  /** In pixels. */
  get cursor(): Point {
    return this.path.cursor;
  }

  execute(operation: Operation): void {
    const { state, path } = this;
    const { name } = operation;
    const place = (point: Point) => locate(state, point, name.includes('Rel') ? path.cursor : undefined);
    if (!path.hasCursor && NEEDS_CURSOR.has(name)) throw new Invalid(`${name} comes while the cursor is undefined`);
    if (name === 'SetFont') this.fonts.select(operation);
    const change = CHANGES[name];
    if (change) return void (this.state = { ...state, ...change(operation, state) });
    switch (name) {
      case 'PushGS':
        if (this.saved.push([state, path.copy(this.canvas)]) > MAX_STACK_DEPTH)
          throw new Undecodable('too many graphics states are saved');
        return;
      case 'PopGS':
        // Printers ignore it if nothing is saved.
        return void ([this.state, this.path] = this.saved.pop() ?? [state, path]);
      case 'SetClipToPage':
        this.state = { ...state, clip: undefined };
        return path.clear();
      case 'SetCursor':
      case 'SetCursorRel':
        return path.moveTo(place(operation.point('Point')));
      case 'NewPath':
        return path.clear();
      case 'CloseSubPath':
        return path.close();
      case 'LinePath':
      case 'LineRelPath':
        for (const [end] of segmentsOf(operation, ['EndPoint'])) path.lineTo(place(end as Point));
        return;
      case 'BezierPath':
      case 'BezierRelPath':
        for (const points of segmentsOf(operation, ['ControlPoint1', 'ControlPoint2', 'EndPoint']))
          path.curveTo(points.map(place));
        return;
      case 'RectanglePath':
      case 'SetClipRectangle':
      case 'Rectangle': {
        const [left = 0, top = 0, right = 0, bottom = 0] = operation.list('BoundingBox');
        if (name !== 'RectanglePath') path.clear();
        path.rectangle(place([left, top]), place([right, bottom]));
        if (name === 'RectanglePath') return;
        if (name === 'SetClipRectangle') return this.clip(operation, undefined);
        this.paintPath();
        path.clear();
        return path.moveTo(path.cursor);
      }
      case 'PaintPath':
        return this.paintPath();
      case 'SetClipReplace':
      case 'SetClipIntersect':
        return this.clip(operation, name === 'SetClipIntersect' ? state.clip : undefined);
      case 'Text':
        return this.text(operation);
      case 'BeginImage':
        return this.beginImage(operation);
      case 'EndImage':
        return this.image?.end();
    }
  }

  private paint(colour: Rgb | undefined): Paint | undefined {
    const { rop, clip, transparentPaint } = this.state;
    return colour && !(transparentPaint && Math.min(...colour) === 255) ? { colour, rop, clip } : undefined;
  }

  private inside(evenOdd: boolean): Region {
    const polygons = this.path.subpaths.map(({ points }) => points);
    return regionOf(this.canvas, polygons, evenOdd);
  }

  private paintPath(): void {
    const { canvas, state } = this;
    const [brush, ink] = [this.paint(state.brush), this.paint(state.pen)];
    if (brush) canvas.fill(this.inside(state.evenOddFill), brush);
    if (!ink) return;
    const unit = Math.sqrt(Math.abs(state.scale[0] * state.scale[1]));
    const dashes = state.dashes.map((length) => length * unit);
    const pen = { ...state, width: state.width * unit, dashes, dashOffset: state.dashOffset * unit };
    for (const subpath of this.path.subpaths) canvas.fill(regionOf(canvas, outline(subpath, pen), false), ink);
  }

  private clip(operation: Operation, within: Region | undefined): void {
    if (operation.number('ClipRegion') !== 0) throw new Undecodable('a clip to the outside of a path is not decoded');
    const clip = this.inside(this.state.evenOddClip);
    if (within) for (const [y, runs] of clip) clip.set(y, overlap(runs, within.get(y) ?? []));
    this.state = { ...this.state, clip };
    this.path.clear();
  }

  private text(operation: Operation): void {
    const { state, path } = this;
    if (state.turns !== 0) throw new Undecodable('text on turned axes is not decoded');
    const paint = this.paint(state.brush);
    const [{ font }, codes] = [state, operation.list('TextData')];
    const [across, down] = ['XSpacingData', 'YSpacingData'].map((name) => operation.attributes.get(name));
    if (font === undefined) throw new Invalid('Text comes before SetFont');
    if ([across, down].some((steps) => steps && steps.length !== codes.length))
      throw new Invalid('Text needs one spacing for each character');
    codes.forEach((code, index) => {
      if (paint) this.fonts.draw(this.canvas, font, code, path.cursor, paint);
      path.moveTo(locate(state, [across?.[index] ?? 0, down?.[index] ?? 0], path.cursor));
    });
  }

  private beginImage(operation: Operation): void {
    const { channels, palette, brush = [0, 0, 0], rop, clip, transparentSource } = this.state;
    const [bits, indexed] = [[1, 4, 8][operation.number('ColorDepth')], operation.number('ColorMapping') === 1];
    if (!bits || channels === 0 || (!indexed && bits < 8 && channels > 1))
      throw new Undecodable("an image's colours are not decoded");
    if (indexed && palette?.length !== 2 ** bits * channels)
      throw new Invalid(`an image needs a palette of ${2 ** bits} colours`);
    const greys =
      bits < 8 ? Array.from({ length: 2 ** bits }, (_, level) => (level * 255) / (2 ** bits - 1)) : undefined;
    const setup = {
      width: operation.number('SourceWidth'),
      height: operation.number('SourceHeight'),
      bits,
      channels,
      palette: indexed ? palette : greys,
      corner: this.path.cursor,
      size: scaled(this.state, operation.point('DestinationSize')),
      transparent: transparentSource,
      paint: { colour: brush, rop, clip },
    };
    this.image = new ImageReader(this.canvas, setup, this.state.turns);
  }
}
