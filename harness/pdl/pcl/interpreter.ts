import type { ByteReader } from '../byte-reader.js';
import type { JobBuilder } from '../job-builder.js';
import { Undecodable } from '../model.js';
import { DRAWING, SETTINGS, undrawable } from './actions.js';
import { commandName, readEscape, type Command } from './commands.js';
import { pjlDefaults, type Defaults } from './defaults.js';
import { readHpgl } from './hpgl.js';
import { PageState } from './page-state.js';

const NO_DATA = Buffer.alloc(0);
const PLOTTER_UNIT = 72 / 1016;
/** These print a page that has been begun. */
const EJECTING = new Set(['E', '&lA', '&lH', '&lO', '&lS', '&aG']);

/** Runs a job of PCL raster. */
export class Interpreter {
  private readonly defaults: Defaults;
  private state: PageState;
  /** Drivers repeat these for every band, so that their number follows from the picture. */
  private readonly rasterSettings = new Map<string, string>();

  constructor(
    private readonly input: ByteReader,
    private readonly job: JobBuilder,
  ) {
    this.defaults = pjlDefaults(input);
    this.state = new PageState(this.defaults);
  }

  run(): void {
    const { input } = this;
    while (!input.atEnd && !input.atWrapper()) {
      if (input.peekByte() === 0x1b) for (const command of readEscape(input)) this.obey(command);
      else if (/^(IN;|BP[\d;])/.test(input.peek(3).toString('latin1'))) this.plot();
      else this.control(input.byte());
    }
    if (!this.state.marked) return;
    if (input.atEnd) throw new Undecodable('the data ends in the middle of a page');
    this.eject();
  }

  private obey(command: Command): void {
    const { key, value, data } = command;
    const thing = undrawable(command);
    if (thing) throw new Undecodable(`${thing} (${commandName(key)}) is not decoded`);
    const full = { ...command, data: data ?? NO_DATA };
    if (DRAWING[key]) return void DRAWING[key](this.state, full);
    if (EJECTING.has(key) && this.state.marked) {
      this.eject();
      // PaintJet-like printers need this form feed, and others may or may not add a sheet for it.
      if (key === 'E' && this.input.peekByte() === 0x0c) this.job.setting('form feed after a reset', this.input.byte());
    }
    const text = data?.toString('hex') ?? (key.length > 1 ? String(value) : '');
    if (this.rasterSettings.get(key) !== text) this.job.setting(commandName(key), text);
    if (key.startsWith('*') && key !== '*oW') this.rasterSettings.set(key, text);
    SETTINGS[key]?.(this.state, full);
    if (key === '%B') this.plot();
    if (key === 'E') {
      this.state = new PageState(this.defaults);
      this.rasterSettings.clear();
    }
  }

  private control(byte: number): void {
    if (byte === 0x0c) this.eject();
    else if (byte === 0x0d) this.state.x = 0;
    else if (byte === 0x0a) this.state.y = this.state.cursorY + this.state.lineHeight;
    else if (byte === 0) {
      let count = 1;
      for (; this.input.peekByte() === 0; count++) this.input.position++;
      this.job.setting('padding', count);
    } else throw new Undecodable(`the text at byte ${this.input.position - 1} is not decoded`);
  }

  private plot(): void {
    const { state } = this;
    for (const { mnemonic, parameters } of readHpgl(this.input)) {
      if (mnemonic === 'PG' && state.marked) this.eject();
      this.job.setting(`HP-GL/2 ${mnemonic}`, parameters);
      if (mnemonic !== 'PS') continue;
      const [height, width] = parameters.split(',').map((each) => Math.round(Number(each) * PLOTTER_UNIT));
      if (width && height) state.paper = { width, height };
      Object.assign(state, { plotter: true, topMargin: 0, lineHeight: 0 });
    }
  }

  private eject(): void {
    this.job.page(this.state.eject());
    this.rasterSettings.clear();
  }
}
