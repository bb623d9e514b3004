import type { RowPosition } from '../../../picture/picture.js';
import { Sheet } from '../../../picture/sheet.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Page, type PageHeader } from '../../model.js';
import { drawFastRaster } from './fast-raster.js';
import { JetReadyImage } from './jet-ready.js';
import type { Operation } from './operations.js';

/** Values of VUExtension. */
export const EXTENSIONS = {
  enterFastRaster: 0x68702011,
  fastRasterBlock: 0x68702006,
  beginJetReady: 0x68704000,
  readJetReady: 0x68704001,
  endJetReady: 0x68704002,
};

/** A page that comes as raster in the operator VendorUnique, for HP's printers that can draw nothing else. */
export class VendorRaster {
  private header: PageHeader = {};
  private image?: JetReadyImage;
  /** The row below the last block of Fast Raster. */
  private bottom = 0;

  constructor(
    private readonly sheet: Sheet,
    private readonly corner: RowPosition,
  ) {}

  async execute(operation: Operation, job: JobBuilder): Promise<void> {
    const extension = operation.number('VUExtension');
    if (extension === EXTENSIONS.fastRasterBlock && !this.image) {
      this.bottom = drawFastRaster(operation.data, this.sheet, this.corner, job, this.bottom);
      this.header = { bits: 1, channels: 1, colourSpace: 'K' };
    } else if (extension === EXTENSIONS.beginJetReady && !this.image) {
      this.image = new JetReadyImage(operation, this.sheet, this.corner);
      this.header = this.image.header;
    } else if (extension === EXTENSIONS.readJetReady && this.image) await this.image.read(operation);
    else if (extension === EXTENSIONS.endJetReady && this.image) {
      if (this.image.missingRows > 0) job.setting('JetReady rows not sent', this.image.missingRows);
      this.image = undefined;
    } else if (Object.values(EXTENSIONS).includes(extension))
      throw new Invalid(`the extension 0x${extension.toString(16)} is out of place`);
    else throw new Undecodable(`the extension 0x${extension.toString(16)} is not decoded`);
  }

  finish(job: JobBuilder): Page {
    if (this.bottom > 0) job.setting('Fast Raster blocks end at row', this.bottom);
    if (this.image) throw new Invalid('EndPage is out of place');
    return { ...this.header, picture: this.sheet.finish() };
  }
}
