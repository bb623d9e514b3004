import type { JobBuilder } from '../../job-builder.js';
import type { Operation } from './operations.js';
import { EXTENSIONS } from './vendor-raster.js';

/** Every printer has the compression modes up to this one, and Ghostscript picks among them by the image. */
const RUN_LENGTH = 1;

export function recordSetting({ name, attributes, types, data }: Operation, job: JobBuilder): void {
  if (attributes.size === 0 || data.length > 0) job.setting(`PCL XL ${name}`, data);
  for (const [attribute, values] of attributes) {
    const isName = /^Media(Size|Type)$/.test(attribute) && values.length > 1;
    job.setting(`PCL XL ${name} ${attribute}`, isName ? Buffer.from(values).toString('latin1') : values.join(' '));
  }
  // A printer rejects a correct value of the wrong data type.
  for (const [attribute, tag] of types) job.uses(`PCL XL data type of ${attribute}`, `0x${tag.toString(16)}`);
}

/** What a drawing operator asks of the printer that does not show in the picture. */
export function recordFeatures({ name, attributes }: Operation, job: JobBuilder): void {
  for (const [attribute, [value = 0]] of attributes) {
    if (attribute === 'CompressMode' && value > RUN_LENGTH) job.uses(`PCL XL ${name} ${attribute}`, value);
    if (attribute.startsWith('attribute ')) job.uses(`PCL XL ${name} ${attribute}`);
  }
}

/** A block of raster comes as often as the picture needs. Any other extension is a setting, with its data. */
export function recordExtension(operation: Operation, job: JobBuilder): void {
  const extension = operation.number('VUExtension');
  if (extension !== EXTENSIONS.fastRasterBlock && extension !== EXTENSIONS.readJetReady)
    return recordSetting(operation, job);
  const isJetReady = extension === EXTENSIONS.readJetReady;
  for (const [attribute, values] of operation.attributes) {
    job.uses(`PCL XL data type of ${attribute}`, `0x${operation.types.get(attribute)?.toString(16)}`);
    if (attribute === 'VUDataLength' || (isJetReady && attribute === 'StartLine')) continue;
    job.uses(`PCL XL raster block ${attribute}`, values.join(' '));
  }
}
