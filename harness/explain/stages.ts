import type { Viewer } from '../decode/viewer.js';
import { digestFile } from '../digest/digest.js';
import { severity } from '../model/change.js';
import { diffFiles } from './diff-files.js';
import { IDENTICAL, type Difference } from './difference.js';
import { rendererCommands } from './redraw.js';
import { haveSameRaster, rasterBefore } from './same-raster.js';
import type { SideCase } from './side.js';

/** Compares two pipelines of the same filters a stage at a time, running as few stages as it can. Stages count from 1. */
export class Stages {
  private readonly digests = new Map<string, string>();
  private readonly differences = new Map<string, Difference>();
  private readonly isolated = new Map<number, Difference | undefined>();

  constructor(
    private readonly before: SideCase,
    private readonly after: SideCase,
    private readonly view: Viewer,
  ) {}

  /** What each side's stage gave, from its own input. */
  async inPipeline(number: number): Promise<Difference | undefined> {
    return this.diff(await this.before.output(number), await this.after.output(number), () =>
      haveSameRaster([this.before, number], [this.after, number], this.view),
    );
  }

  async outputsDiffer(number: number): Promise<boolean | undefined> {
    const [old, fresh] = [await this.before.output(number), await this.after.output(number)];
    return old && fresh ? (await this.digest(old)) !== (await this.digest(fresh)) : undefined;
  }

  /** What the stage itself changes: both sides get the same input. Undefined where that cannot be arranged. */
  async inIsolation(number: number): Promise<Difference | undefined> {
    if (!this.isolated.has(number)) this.isolated.set(number, await this.onSameInput(number));
    return this.isolated.get(number);
  }

  /** Where the old filter does the same as the new when it is given the new PPD or arguments, those are at fault. */
  async inputAtFault(number: number): Promise<'PPD' | 'cupsd' | undefined> {
    const [old, fresh] = [await this.before.inputs(), await this.after.inputs()];
    const own = await this.inIsolation(number);
    // A stage that changes nothing serious by itself leaves nothing for its inputs to explain.
    if (!old || !fresh || !own || severity(own.verdict) <= severity('rendering')) return undefined;
    const explains = async (key: 'ppd' | 'script', also?: 'ppd') => {
      const from = (inputs: typeof old) => ({ [key]: inputs[key], ...(also && { [also]: inputs[also] }) });
      const difference = await this.withSwappedInput(number, from(fresh), from(old));
      return difference !== undefined && severity(difference.verdict) <= severity('rendering');
    };
    if (Buffer.compare(old.ppd, fresh.ppd) !== 0 && (await explains('ppd'))) return 'PPD';
    return old.script !== fresh.script && (await explains('script', 'ppd')) ? 'cupsd' : undefined;
  }

  /**
   * For a stage that both draws a PDF and encodes it, as foomatic-rip does: what changed in the drawing, provided that
   * the encoding is shown not to have. It is, if both sides run the same command and make the same bytes of the same
   * ready-drawn pages.
   */
  async drawingInIsolation(number: number): Promise<Difference | undefined> {
    const { before, after } = this;
    const command = await rendererCommands(await before.logFile());
    if (!before.redraw || !after.redraw || !command || command !== (await rendererCommands(await after.logFile())))
      return undefined;
    const [old, fresh] = [await before.output(number - 1), await after.output(number - 1)];
    const flattened = old && fresh && (await before.redraw(fresh, 'flattened'));
    if (!flattened) return undefined;
    const encoding = await this.diff(
      await before.tryStage?.(number, flattened),
      await after.tryStage?.(number, flattened),
    );
    if (!encoding || severity(encoding.verdict) > severity('metadata')) return undefined;
    const drawing = await this.diff(await before.redraw(old, 'drawn'), await after.redraw(fresh, 'drawn'));
    // If both draw the very same, the drawing explains nothing.
    return drawing && drawing.pages.length > 0 ? drawing : undefined;
  }

  private async onSameInput(number: number): Promise<Difference | undefined> {
    const sameInput = number === 1 || (await this.outputsDiffer(number - 1)) === false;
    return sameInput ? this.inPipeline(number) : this.withSwappedInput(number);
  }

  // The old filter on the new input is the better proof: it shows that nothing new is needed to give the new output.
  private async withSwappedInput(number: number, forBefore = {}, forAfter = {}): Promise<Difference | undefined> {
    const { before, after } = this;
    const getsRaster = async (side: SideCase) => (await rasterBefore(side, number)) !== undefined;
    const input = await after.output(number - 1);
    if (before.tryStage && (number === 1 || input)) {
      return this.diff(await before.tryStage(number, input, forBefore), await after.output(number), () =>
        getsRaster(after),
      );
    }
    return this.diff(
      await before.output(number),
      await after.tryStage?.(number, await before.output(number - 1), forAfter),
      () => getsRaster(before),
    );
  }

  private async diff(
    before: string | undefined,
    after: string | undefined,
    isSameRaster?: () => Promise<boolean>,
  ): Promise<Difference | undefined> {
    if (before === undefined || after === undefined) return undefined;
    const [old, fresh] = [await this.digest(before), await this.digest(after)];
    if (old === fresh) return IDENTICAL;
    const key = `${old} ${fresh}`;
    const difference = this.differences.get(key) ?? (await diffFiles(before, after, this.view, isSameRaster));
    this.differences.set(key, difference);
    return difference;
  }

  private async digest(file: string): Promise<string> {
    const digest = this.digests.get(file) ?? (await digestFile(file)).digest;
    this.digests.set(file, digest);
    return digest;
  }
}
