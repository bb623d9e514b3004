import type { Point } from '../../../picture/picture.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable, type Page, type PageHeader } from '../../model.js';
import type { Fonts } from './fonts.js';
import type { Operation } from './operations.js';
import { Painter } from './painter.js';
import { recordSetting } from './settings.js';
import { VendorRaster } from './vendor-raster.js';

/** Large enough for Letter and A4, where the data names no known paper. */
const DEFAULT_PAPER = { width: 612, height: 842 };
/** The only operators that may come before a vendor's raster. */
const SETUP = /^Set(PageOrigin|Cursor|ColorSpace|ROP)$/;
const MAX_SETUP = 16;
const MARKS = new Set(['PaintPath', 'Rectangle', 'Text', 'BeginImage', 'VendorUnique']);
/** eGray, and the two values that HP's drivers use with a vendor's raster. */
const GREYS = [1, 7, 8];

/** A page between BeginPage and EndPage. It is either drawn, or sent as a vendor's raster. */
export class OpenPage {
  private readonly painter: Painter;
  private raster?: VendorRaster;
  private marks = 0;
  /** Undefined once the page is known to be drawn. */
  private setup?: Operation[] = [];

  constructor(
    private readonly job: JobBuilder,
    private readonly header: PageHeader,
    fonts: Fonts,
    private readonly units: Point,
  ) {
    this.painter = new Painter(job.canvas(header.paper ?? DEFAULT_PAPER), fonts, units);
  }

  execute(operation: Operation): Promise<void> | undefined {
    const { name } = operation;
    if (MARKS.has(name)) this.marks++;
    if (operation.operator[1] === 'setting') {
      // A halftone or a colour treatment holds only for what follows it.
      if (this.marks > 0) this.job.setting('PCL XL setting after marks', `${name} after ${this.marks}`);
      return undefined;
    }
    if (name === 'VendorUnique') return (this.raster ??= this.beginRaster()).execute(operation, this.job);
    if (this.raster) throw new Undecodable(`${name} after a vendor's raster is not decoded`);
    if (this.setup && (!SETUP.test(name) || this.setup.push(operation) > MAX_SETUP)) this.setup = undefined;
    if (name === 'ReadImage') return this.painter.image?.read(operation, this.job);
    this.painter.execute(operation);
    // Masks are drawn in grey on a colour page too, so one use of RGB decides.
    if (name === 'SetColorSpace' && this.header.channels !== 3) {
      const grey = GREYS.includes(operation.number('ColorSpace'));
      Object.assign(this.header, { channels: grey ? 1 : 3, colourSpace: grey ? 'Gray' : 'RGB' });
    }
    return undefined;
  }

  finish(): Page {
    return { ...this.header, ...(this.raster?.finish(this.job) ?? { picture: this.painter.canvas.finish() }) };
  }

  private beginRaster(): VendorRaster {
    if (!this.setup) throw new Undecodable("a vendor's raster on a drawn page is not decoded");
    // What these do to a vendor's raster is not published, so the picture may not show it.
    for (const operation of this.setup) recordSetting(operation, this.job);
    const [{ cursor, canvas }, [across, down]] = [this.painter, this.units];
    const [x, y] = [cursor[0] / canvas.scale, cursor[1] / canvas.scale];
    const sheet = this.job.sheet(this.header.paper ?? DEFAULT_PAPER);
    return new VendorRaster(sheet, { x, y, dotWidth: 72 / across, dotHeight: 72 / down });
  }
}
