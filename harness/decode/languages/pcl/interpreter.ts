import type { ByteReader } from '../../byte-reader.js';
import { PAGE_DATA } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Equivalence } from '../../model.js';
import { commandName, readEscape, type PclCommand } from '../../readers/pcl-commands.js';
import { escapeBytes } from '../../setting-text.js';
import { DRAWING, LOCKED_OUT, SETTINGS, undrawable } from './actions.js';
import { pjlDefaults, type Defaults } from './defaults.js';
import { blockLimit, EQUIVALENCES, recordUse } from './equivalences.js';
import { readHpgl } from './hpgl.js';
import { PageState } from './page-state.js';

const NO_DATA = Buffer.alloc(0);
const RESET = Buffer.from('\x1bE');
/** OKI's filter ends its jobs with this. A printer drops the sequence at the line feed. */
const UEL_WITHOUT_X = Buffer.from('\x1b%-12345\n');
const PAINTJET_DPI = 180;
const PLOTTER_UNIT = 72 / 1016;
/** These print a page that has been begun. */
const EJECTING = new Set(['E', '&lA', '&lH', '&lO', '&lS', '&aG']);
/** After a paper size or source, a printer takes a new sheet even if the last has a blank back. */
const NEW_SHEET = new Set(['&lA', '&lH']);
/** The groups of the settings that describe a band of raster. */
const BAND_SETTING = /^\*[bgrtv]/;

export class Interpreter {
  private readonly defaults: Defaults;
  private state: PageState;
  /** Drivers repeat these for every band, so that their number follows from the picture. */
  private readonly rasterSettings = new Map<string, string>();
  /** Drivers choose among the modes row by row, so only the highest is a setting. */
  private highestMode = 0;
  private highestBlockLimit = 0;
  private lastKey = '';
  /** The drawing commands since the last setting, before the page's data. A setting can undo them, or depend on them. */
  private readonly preceding = new Set<string>();
  /** Where the cursor was at a setting within the page's data. It is recorded if more rows follow. */
  private settingAt?: number;

  constructor(
    private readonly input: ByteReader,
    private readonly job: JobBuilder,
  ) {
    this.defaults = pjlDefaults(input);
    this.state = new PageState(this.job, this.defaults);
  }

  run(): void {
    const { input, job } = this;
    const start = input.position;
    while (!input.atEnd && !input.atWrapper()) {
      if (input.startsWith(UEL_WITHOUT_X)) job.setting('ESC %-12345 without its X', input.bytes(UEL_WITHOUT_X.length));
      else if (input.peekByte() === 0x1b) this.escape();
      else if (/^(IN;|BP[\d;])/.test(input.peek(3).toString('latin1'))) this.plot();
      else if (input.peekByte() === 0x0a || input.peekByte() === 0x0d) this.lineEnds(input.position === start);
      else this.control(input.byte());
    }
    if (this.highestMode > 0) job.uses('highest compression mode', this.highestMode);
    if (this.highestBlockLimit > 0) job.uses('limit of rows in a block', this.highestBlockLimit);
    if (!this.state.marked) return;
    if (input.atEnd) {
      // Ghostscript ends a page for the PaintJet XL with nothing but the end of its raster.
      const isPaintJet = this.lastKey === '*rC' && this.state.resolution === PAINTJET_DPI;
      if (!isPaintJet) throw new Invalid('the data ends in the middle of a page');
      job.setting('last page is not ejected');
    }
    this.ejectWithoutFormFeed();
  }

  private escape(): void {
    const { input, job } = this;
    let start = input.position;
    for (const command of readEscape(input, () => job.uses('escape sequence without a final capital'))) {
      const [{ key }, end] = [command, input.position];
      this.lastKey = key;
      const thing = undrawable(command);
      if (thing) throw new Undecodable(`${thing} (${commandName(key)}) is not decoded`);
      const equivalence = DRAWING[key] ? this.draw(command) : this.set(command);
      if (equivalence) job.account(equivalence, start, end);
      start = end;
    }
  }

  /** Carries out a command as raster mode allows. */
  private execute(command: PclCommand): void {
    const { state } = this;
    const { key, data = NO_DATA } = command;
    if (state.raster && LOCKED_OUT.test(key)) return this.job.uses('ignored in raster mode', commandName(key));
    if (!key.startsWith('*b')) state.endRaster();
    (DRAWING[key] ?? SETTINGS[key])?.(state, { ...command, data });
  }

  private draw(command: PclCommand): Equivalence {
    const { job, state } = this;
    const [{ key, data }, wasMarked] = [command, state.marked];
    this.execute(command);
    recordUse(command, state.mode, job);
    if (data) {
      if (!wasMarked) job.setting(PAGE_DATA);
      if (this.settingAt !== undefined) job.setting('setting among the rows', `${this.settingAt.toFixed(2)} pt down`);
      this.settingAt = undefined;
      this.highestMode = Math.max(this.highestMode, state.mode);
      if (state.mode === 1030) this.highestBlockLimit = Math.max(this.highestBlockLimit, blockLimit(data));
    }
    if (!state.marked && key !== '*bM') this.preceding.add(key);
    if (key.startsWith('*b')) return EQUIVALENCES.rows;
    return key.startsWith('*v') ? EQUIVALENCES.palette : EQUIVALENCES.moves;
  }

  /** Returns the equivalence that covers the command's bytes, if any. */
  private set(command: PclCommand): Equivalence | undefined {
    const { job, preceding } = this;
    const { key, value, signed, data } = command;
    if (EJECTING.has(key) && this.state.marked) {
      this.ejectWithoutFormFeed();
      // PaintJet-like printers need this form feed, and others may or may not add a sheet for it.
      if (key === 'E' && this.input.peekByte() === 0x0c) job.setting('form feed after a reset', this.input.byte());
    }
    const { marked, cursorY } = this.state;
    const text = data?.toString('hex') ?? (key.length > 1 ? String(value) : '');
    const isRepeat = this.rasterSettings.get(key) === text;
    if (!isRepeat) {
      if (!marked && preceding.size > 0)
        job.setting('commands before a setting', [...preceding].sort().map(commandName).join(', '));
      preceding.clear();
      job.setting(commandName(key), text);
      if (marked) this.settingAt ??= cursorY;
    }
    // The sign makes a move relative, also one that is not followed here.
    if (signed && value >= 0) job.uses('value with a plus sign', commandName(key));
    if (key.startsWith('*') && key !== '*oW') this.rasterSettings.set(key, text);
    if (NEW_SHEET.has(key)) this.state.onBack = false;
    this.execute(command);
    if (key === '%B') this.plot();
    if (key === 'E') {
      this.state = new PageState(job, this.defaults);
      this.rasterSettings.clear();
    }
    if (!isRepeat) return EQUIVALENCES.spelling;
    return marked && BAND_SETTING.test(key) ? EQUIVALENCES.repeats : undefined;
  }

  /** Within a page these only move the cursor. Around the job they can mislead language sensing, or feed a sheet. */
  private lineEnds(isFirst: boolean): void {
    const { input, state } = this;
    let text = '';
    for (let byte; (byte = input.peekByte()) === 0x0a || byte === 0x0d; text += String.fromCharCode(input.byte())) {
      state.endRaster();
      if (byte === 0x0d) state.x = 0;
      else state.y = state.cursorY + state.lineHeight;
    }
    const isLast = input.atEnd || input.atWrapper() || input.startsWith(RESET);
    if (isFirst || (isLast && !state.marked)) this.job.setting('line ends outside a page', escapeBytes(text));
  }

  private control(byte: number): void {
    if (byte === 0x0c) this.eject();
    else if (byte === 0) this.job.setting('padding', 1 + this.input.skipAll(0));
    else throw new Undecodable(`the text at byte ${this.input.position - 1} is not decoded`);
  }

  private plot(): void {
    const { state } = this;
    state.endRaster();
    for (const { mnemonic, parameters } of readHpgl(this.input)) {
      if (mnemonic === 'PG' && state.marked) this.eject();
      this.job.setting(`HP-GL/2 ${mnemonic}`, parameters);
      if (mnemonic !== 'PS') continue;
      const [height, width] = parameters.split(',').map((each) => Math.round(Number(each) * PLOTTER_UNIT));
      if (width && height) state.paper = { width, height };
      Object.assign(state, { plotter: true, topMargin: 0, lineHeight: 0 });
    }
  }

  private ejectWithoutFormFeed(): void {
    this.job.setting('page without a form feed');
    this.eject();
  }

  private eject(): void {
    this.job.page(this.state.eject());
    this.preceding.clear();
    this.settingAt = undefined;
    this.rasterSettings.clear();
  }
}
