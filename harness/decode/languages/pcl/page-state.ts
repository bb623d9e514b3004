import { Sheet } from '../../../picture/sheet.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable, type Duplex, type Page, type PageHeader } from '../../model.js';
import type { PagePaper } from '../../readers/pcl-papers.js';
import { simpleColour } from './colour.js';
import type { Defaults } from './defaults.js';
import { Raster } from './raster.js';

/** Where the data names no paper: the largest sheet at full picture resolution, and the size that most pages fit. */
const ANY_PAPER = { width: 936, height: 1368 };
const DEFAULT_PAPER = { width: 648, height: 864 };

/** All that a reset restores. Lengths are in points; the cursor counts from the corner of the logical page. */
export class PageState {
  paper?: PagePaper;
  duplex?: Duplex;
  onBack = false;
  copies?: number;
  landscape = false;
  acrossPaper = false;
  plotter = false;
  unit = 72 / 300;
  lineHeight = 12;
  topMargin = 36;
  registration = { x: 0, y: 0 };
  x = 0;
  /** Undefined until the cursor is moved, which means the first line. */
  y?: number;
  resolution = 75;
  colour = simpleColour(1);
  primaries = [0, 0, 0];
  mode = 0;
  width?: number;
  height?: number;
  /** Where a raster starts that has no start command. */
  graphicsMargin = 0;
  /** Present in raster mode. */
  raster?: Raster;
  private rasterTop = 0;
  private begun?: { sheet: Sheet; header: PageHeader };

  constructor(
    private readonly job: JobBuilder,
    private readonly defaults: Defaults,
  ) {
    this.paper = defaults.paper;
  }

  get marked(): boolean {
    return this.begun !== undefined;
  }

  get cursorY(): number {
    return this.y ?? this.topMargin + this.lineHeight * 0.75;
  }

  /** Drivers repeat the command for each page, and only a change starts a new sheet. */
  setDuplex(duplex: Duplex | undefined): void {
    if (duplex !== this.duplex) this.onBack = false;
    this.duplex = duplex;
  }

  startRaster(margin: number): Raster {
    if (this.landscape && this.acrossPaper) throw new Undecodable('raster across a landscape page is not decoded');
    this.x = this.graphicsMargin = margin;
    this.rasterTop = this.cursorY;
    // The logical page starts a quarter of an inch in; Brother's rows start at the edge of what can be printed.
    const left = margin + this.offset('x', 'long-edge') + (this.plotter ? 0 : this.mode === 1030 ? 8 : 18);
    return (this.raster = new Raster({ colour: this.colour, resolution: this.dpi(Math.min), left, width: this.width }));
  }

  /** The seed rows are lost, and the cursor goes to the foot of a raster whose height was stated. */
  endRaster(): void {
    const { raster, height } = this;
    if (raster?.isWithinRow) this.job.uses('row without its last plane');
    if (raster && height) this.y = this.rasterTop + height * raster.rowHeight;
    this.raster = undefined;
  }

  transfer(data: Uint8Array, last: boolean): void {
    if (this.mode === 1030 && !this.marked) {
      this.resolution = this.defaults.resolution ?? 600;
      this.y ??= 8;
    }
    const raster = this.raster ?? this.startRaster(this.graphicsMargin);
    const { space, bits } = this.colour;
    this.begun ??= this.begin({ resolution: this.dpi(Math.max), bits, channels: space.length, colourSpace: space });
    const rows = raster.transfer(
      this.begun.sheet,
      this.cursorY + this.offset('y', 'short-edge'),
      this.mode,
      data,
      last,
    );
    this.y = this.cursorY + rows * raster.rowHeight;
  }

  skipRows(rows: number): void {
    this.raster?.clear();
    this.y = this.cursorY + (rows * 72) / this.dpi(Math.min).y;
  }

  eject(): Page {
    const { sheet, header } = this.begun ?? this.begin({});
    if (this.raster) this.job.uses('page that ends in raster mode');
    this.endRaster();
    this.begun = this.y = undefined;
    this.onBack = !this.onBack;
    const usual = header.paper ? undefined : sheet.finish(DEFAULT_PAPER);
    return { ...header, copies: this.copies, picture: usual?.spill === 0 ? usual : sheet.finish() };
  }

  /** Registration makes room for the binding, so on the back of a sheet it moves the other way across that edge. */
  private offset(axis: 'x' | 'y', binding: Duplex): number {
    return this.onBack && this.duplex === binding ? -this.registration[axis] : this.registration[axis];
  }

  private begin(raster: PageHeader): { sheet: Sheet; header: PageHeader } {
    const upright = this.paper;
    const paper = upright && this.landscape ? { ...upright, width: upright.height, height: upright.width } : upright;
    return { sheet: this.job.sheet(paper ?? ANY_PAPER), header: { paper, duplex: this.duplex, ...raster } };
  }

  private dpi(pick: (...values: number[]) => number): { x: number; y: number } {
    const all = this.colour.components.map((each) => each.resolution ?? { x: this.resolution, y: this.resolution });
    return { x: pick(...all.map(({ x }) => x)), y: pick(...all.map(({ y }) => y)) };
  }
}
