import type { Range } from '../../../system/byte-range.js';
import type { JobBuilder } from '../../job-builder.js';
import { ATTRIBUTES } from './attributes.js';
import type { Operation } from './operations.js';
import { EQUIVALENCES } from './operators.js';
import { EXTENSIONS } from './vendor-raster.js';

/** Every printer has the compression modes up to this one, and Ghostscript picks among them by the image. */
const RUN_LENGTH = 1;
/** The values that Ghostscript picks by the picture. The use of any other is a setting. */
const USUAL_VALUES: Record<string, number[]> = {
  ColorSpace: [1, 2],
  PaletteDepth: [2],
  // Copy an image, paint a shape (two ways), and paint a mask in black or in white (two ways).
  ROP3: [0xcc, 0xf0, 0xfc, 0x88, 0xbb, 0xee],
  CharSize: [1],
  SymbolSet: [0],
};
/** Operators and attributes that Ghostscript does not write, and that need memory or a later class. */
const UNUSUAL = new Set(['PushGS', 'PopGS', 'RemoveFont', 'PadBytesMultiple', 'BlockByteLength']);
/** Stored snapshots have these attributes by their numbers. */
const NUMBERED = new Map(
  [29, 30, 31, 32, 33, 34, 35, 50, 51, 120].map((id) => [ATTRIBUTES[id]?.[0], `attribute ${id}`]),
);

/** Records what the picture does not show of an operation, and accounts for its bytes if they may vary. */
export function record(operation: Operation, job: JobBuilder, range: Range): void {
  const [, role] = operation.operator;
  if (role === 'comment') {
    job.metadata('PCL XL Comment', operation.attributes.has('CommentData') ? operation.text('CommentData') : '', range);
  } else if (typeof role === 'object') {
    recordFeatures(operation, job);
    job.account(role, range.start, range.end);
  } else if (role === 'extension' && isRasterBlock(operation)) {
    recordRasterBlock(operation, job);
    job.account(EQUIVALENCES.rasterBlocks, range.start, range.end);
  } else recordSetting(operation, job);
}

export function recordSetting({ name, attributes, types, data }: Operation, job: JobBuilder): void {
  if (attributes.size === 0 || data.length > 0) job.setting(`PCL XL ${name}`, data);
  for (const [attribute, values] of attributes) {
    const isName = /^Media(Size|Type)$/.test(attribute) && values.length > 1;
    const shown = NUMBERED.get(attribute) ?? attribute;
    job.setting(`PCL XL ${name} ${shown}`, isName ? Buffer.from(values).toString('latin1') : values.join(' '));
    job.uses(`PCL XL data type of ${shown}`, `0x${types.get(attribute)?.toString(16)}`);
  }
}

function recordFeatures({ name, attributes }: Operation, job: JobBuilder): void {
  if (UNUSUAL.has(name)) job.uses(`PCL XL use of ${name}`);
  for (const [attribute, [value = 0]] of attributes) {
    if (attribute === 'CompressMode' && value > RUN_LENGTH) job.uses(`PCL XL ${name} ${attribute}`, value);
    if (UNUSUAL.has(attribute)) job.uses(`PCL XL use of ${attribute}`);
    if (USUAL_VALUES[attribute]?.includes(value) === false) job.uses(`PCL XL use of ${attribute}`, value);
  }
}

/** A block of raster comes as often as the picture needs. Any other extension is a setting, with its data. */
function isRasterBlock(operation: Operation): boolean {
  return [EXTENSIONS.fastRasterBlock, EXTENSIONS.readJetReady].includes(operation.number('VUExtension'));
}

function recordRasterBlock(operation: Operation, job: JobBuilder): void {
  const isJetReady = operation.number('VUExtension') === EXTENSIONS.readJetReady;
  for (const [attribute, values] of operation.attributes) {
    job.uses(`PCL XL data type of ${attribute}`, `0x${operation.types.get(attribute)?.toString(16)}`);
    if (attribute === 'VUDataLength' || (isJetReady && attribute === 'StartLine')) continue;
    job.uses(`PCL XL raster block ${attribute}`, values.join(' '));
  }
}
