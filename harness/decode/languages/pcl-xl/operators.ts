// The operators of HP's "PCL XL Feature Reference" that are decoded. Any other might mark the page.
import type { Equivalence, Equivalences } from '../../model.js';

const EVERY_PRINTER =
  'Every printer has these operators with all of their data types, and Ghostscript picks by the picture.';

export const EQUIVALENCES = {
  shapes: { name: 'the paths, rectangles and clips that draw the page', reason: EVERY_PRINTER },
  state: { name: 'where the cursor, colours and line styles are set', reason: EVERY_PRINTER },
  fonts: { name: 'the bitmap fonts that draw the page', reason: EVERY_PRINTER },
  images: {
    name: 'how images are split and compressed',
    reason: 'A printer reads blocks of any size, plain or in runs. Any other compression is a setting.',
  },
  rasterBlocks: {
    name: 'how the blocks of Fast Raster or JetReady are split and compressed',
    reason: 'Their places and rows are in the dots, and their other fields are settings.',
  },
  whiteSpace: { name: 'white space between tags', reason: 'A printer skips it.' },
} satisfies Equivalences;

/**
 * `syntax` lists groups of attributes, separated by spaces. In a group, `|` separates alternatives, `+` joins attributes,
 * and `?` marks one as optional. `within` lists the blocks where the operator may stand: BeginPage opens `Page`, and so on.
 */
export type Operator = [name: string, role: Role, syntax?: string, within?: string[]];
type Role = Equivalence | 'setting' | 'comment' | 'extension';

const { shapes, state, fonts, images } = EQUIVALENCES;
export const OUTSIDE = 'no block';
const SESSION = ['Session', 'Page'];
const MEDIA = `Orientation? MediaSource? MediaDestination? MediaType? MediaSize?|CustomMediaSize+CustomMediaSizeUnits
  SimplexPageMode|DuplexPageMode?+DuplexPageSide?`;
const EXTENSION =
  'VUExtension VUDataLength? VUStripCount? VUStripHeight? SourceWidth? SourceHeight? StartLine? BlockHeight?';
const OBJECTS = 'AllObjectTypes? TextObjects? VectorObjects? RasterObjects?';
const HALFTONE = `${OBJECTS} DitherOrigin? DeviceMatrix?|DitherMatrixDataType+DitherMatrixSize+DitherMatrixDepth`;
const LINES = 'EndPoint|NumberOfPoints+PointType';
const CURVES = 'ControlPoint1+ControlPoint2+EndPoint|NumberOfPoints+PointType';

export const OPERATORS: Record<number, Operator> = {
  0x41: ['BeginSession', 'setting', 'Measure UnitsPerMeasure ErrorReport?', [OUTSIDE]],
  0x42: ['EndSession', 'setting', '', ['Session']],
  0x43: ['BeginPage', 'setting', MEDIA, ['Session']],
  0x44: ['EndPage', 'setting', 'PageCopies?'],
  0x46: ['VendorUnique', 'extension', EXTENSION, SESSION],
  0x47: ['Comment', 'comment', 'CommentData?', SESSION],
  0x48: ['OpenDataSource', 'setting', 'SourceType DataOrg', SESSION],
  0x49: ['CloseDataSource', 'setting', '', SESSION],
  0x4f: ['BeginFontHeader', fonts, 'FontName FontFormat', SESSION],
  0x50: ['ReadFontHeader', fonts, 'FontHeaderLength', ['FontHeader']],
  0x51: ['EndFontHeader', fonts, '', ['FontHeader']],
  0x52: ['BeginChar', fonts, 'FontName', SESSION],
  0x53: ['ReadChar', fonts, 'CharCode CharDataSize', ['Char']],
  0x54: ['EndChar', fonts, '', ['Char']],
  0x55: ['RemoveFont', fonts, 'FontName', SESSION],
  0x58: ['SetColorTreatment', 'setting', `ColorTreatment? ${OBJECTS}`],
  0x60: ['PopGS', state],
  0x61: ['PushGS', state],
  0x62: ['SetClipReplace', shapes, 'ClipRegion'],
  0x63: ['SetBrushSource', state, 'RGBColor|GrayLevel|NullBrush'],
  0x67: ['SetClipIntersect', shapes, 'ClipRegion'],
  0x68: ['SetClipRectangle', shapes, 'ClipRegion BoundingBox'],
  0x69: ['SetClipToPage', shapes],
  0x6a: ['SetColorSpace', state, 'ColorSpace|ColorSpace+PaletteDepth+PaletteData'],
  0x6b: ['SetCursor', state, 'Point'],
  0x6c: ['SetCursorRel', state, 'Point'],
  0x6d: ['SetHalftoneMethod', 'setting', HALFTONE],
  0x6e: ['SetFillMode', state, 'FillMode'],
  0x6f: ['SetFont', fonts, 'FontName CharSize SymbolSet'],
  0x70: ['SetLineDash', state, 'SolidLine|LineDashStyle+DashOffset?'],
  0x71: ['SetLineCap', state, 'LineCapStyle'],
  0x72: ['SetLineJoin', state, 'LineJoinStyle'],
  0x73: ['SetMiterLimit', state, 'MiterLength'],
  0x75: ['SetPageOrigin', state, 'PageOrigin'],
  0x76: ['SetPageRotation', state, 'PageAngle'],
  0x77: ['SetPageScale', state, 'PageScale|Measure+UnitsPerMeasure'],
  0x78: ['SetPaintTxMode', state, 'TxMode'],
  0x79: ['SetPenSource', state, 'RGBColor|GrayLevel|NullPen'],
  0x7a: ['SetPenWidth', state, 'PenWidth'],
  0x7b: ['SetROP', state, 'ROP3'],
  0x7c: ['SetSourceTxMode', state, 'TxMode'],
  0x7e: ['SetNeutralAxis', 'setting', OBJECTS],
  0x7f: ['SetClipMode', state, 'ClipMode'],
  0x84: ['CloseSubPath', shapes],
  0x85: ['NewPath', shapes],
  0x86: ['PaintPath', shapes],
  0x92: ['SetColorTrapping', 'setting', 'AllObjectTypes'],
  0x93: ['BezierPath', shapes, CURVES],
  0x94: ['SetAdaptiveHalftoning', 'setting', OBJECTS],
  0x95: ['BezierRelPath', shapes, CURVES],
  0x9b: ['LinePath', shapes, LINES],
  0x9d: ['LineRelPath', shapes, LINES],
  0xa0: ['Rectangle', shapes, 'BoundingBox'],
  0xa1: ['RectanglePath', shapes, 'BoundingBox'],
  0xa8: ['Text', fonts, 'TextData XSpacingData? YSpacingData?'],
  0xb0: ['BeginImage', images, 'ColorMapping ColorDepth SourceWidth SourceHeight DestinationSize'],
  0xb1: ['ReadImage', images, 'StartLine BlockHeight CompressMode PadBytesMultiple? BlockByteLength?', ['Image']],
  0xb2: ['EndImage', images, '', ['Image']],
};

/**
 * The operators that need protocol class 3. Class 2 cannot be required: Ghostscript always states 1.1, also with JPEG, delta
 * rows and MediaType, and some of Ricoh's PPDs add SetColorTreatment to its output.
 */
export const CLASS_3 = new Set(['SetNeutralAxis', 'SetColorTrapping', 'SetAdaptiveHalftoning']);
