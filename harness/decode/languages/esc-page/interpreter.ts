// ESC/Page and ESC/Page-Color, the page languages of Epson's lasers. They are read as Ghostscript's eplaser, eplcolor
// and escpage devices write them.
import type { ByteReader } from '../../byte-reader.js';
import { PAGE_DATA, type Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type Equivalence } from '../../model.js';
import { Colours } from './colours.js';
import { GS, readCommand, type EscPageCommand } from './commands.js';
import { EQUIVALENCES } from './equivalences.js';
import { ImageCommands } from './images.js';
import { PageSetup } from './setup.js';
import { Shapes } from './shapes.js';
import { Surface } from './surface.js';

/** Switches a printer from ESC/P to ESC/Page. */
const CHANGE_OF_LANGUAGE = Buffer.from('\x1bS\x1b\x1bS\x1c\x1bz\0\0', 'latin1');
const FORM_FEED = 0x0c;
const MAX_EJL_BYTES = 4096;
/** Ghostscript repeats these with every change of colour. */
const REPEATED: Record<string, string> = { htmE: 'halftone', spE: 'screen pattern' };
/** The commands that Ghostscript sends in only one of the two dialects. */
const ONLY_IN_COLOUR = new Set(['fpE', 'cpE', 'wfE', 'plr{E']);
const ONLY_IN_GREY = new Set(['ccE', 'srI', 'db{I']);

export const ESC_PAGE: Decoder = {
  language: 'ESC/Page',
  equivalences: EQUIVALENCES,
  unknownToFormat1: /^GS .*\((new value|of the other dialect|bitmap)\)$/,
  recognises: (head, entered) =>
    head.subarray(0, CHANGE_OF_LANGUAGE.length).equals(CHANGE_OF_LANGUAGE) ||
    (head[0] === GS && /^ESC\/PAGE(-COLOR)?$/.test(entered ?? '')),
  decode(input, job) {
    const ejl = ejlBefore(input);
    let printer = new Printer(job, ejl);
    let pages = 0;
    if (input.startsWith(CHANGE_OF_LANGUAGE))
      job.setting('ESC z (enter ESC/Page)', input.bytes(CHANGE_OF_LANGUAGE.length));
    while (!input.atEnd && !input.atWrapper()) {
      const [start, byte] = [input.position, input.byte()];
      if (byte !== GS && byte !== FORM_FEED) throw new Undecodable(`there is text at byte ${start}`);
      const command = byte === GS ? readCommand(input) : undefined;
      if (command && command.name !== 'rhE' && command.name !== 'dpsE') {
        const equivalence = printer.execute(command);
        if (equivalence) job.account(equivalence, start);
        continue;
      }
      const isReset = command?.name === 'rhE';
      job.setting(
        command ? `GS ${command.name} (${isReset ? 'reset' : 'next side'})` : 'FF (end of page)',
        command?.text,
      );
      // A reset prints only a page that has been started, and so does a change of side in one-sided printing.
      if (!command || printer.pageBegun || (!isReset && printer.setup.twoSided)) {
        printer.eject();
        pages++;
      }
      if (isReset) printer = new Printer(job, ejl);
    }
    if (printer.pageBegun) throw new (input.atEnd ? Invalid : Undecodable)('the data ends in the middle of a page');
    if (input.atEnd && pages === 0) throw new Invalid('the data ends before a page');
  },
};

class Printer {
  private surface?: Surface;
  readonly setup: PageSetup;
  private readonly colours = new Colours();
  private readonly shapes = new Shapes(this.colours, () => this.page());
  private readonly images = new ImageCommands(this.colours, () => this.page());
  /** The values of `REPEATED`. Ghostscript sends this screen pattern only if the page has a shape or a mask. */
  private readonly inForce = new Map([['spE', '0;0;100']]);
  private readonly foreign: Set<string>;

  constructor(
    private readonly job: JobBuilder,
    ejl: string,
  ) {
    this.setup = new PageSetup(variablesOf(ejl));
    this.foreign = /COLOR\s*$/i.test(ejl) ? ONLY_IN_GREY : ONLY_IN_COLOUR;
  }

  get pageBegun(): boolean {
    return this.surface !== undefined;
  }

  /** Returns the equivalence that covers the command, or undefined for a setting. */
  execute(command: EscPageCommand): Equivalence | undefined {
    const { name, text } = command;
    const { job, shapes, images } = this;
    if (images.sequels?.includes(name) === false) throw new Undecodable(`GS ${name} within an image cannot be drawn`);
    if (shapes.apply(command)) return EQUIVALENCES.shapes;
    if (shapes.unfinished) throw new Undecodable(`GS ${name} within a path cannot be drawn`);
    if (REPEATED[name]) {
      job.uses(`GS ${name} (${REPEATED[name]})`, text);
      if (this.inForce.get(name) !== text) job.setting(`GS ${name} (new value)`, text);
      this.inForce.set(name, text);
      return EQUIVALENCES.repeated;
    }
    if (name === 'bcI') job.uses('GS bcI (bitmap compression)', text);
    if (name === 'bi{I') job.uses('GS bi{I (bitmap)');
    if (this.foreign.has(name)) job.uses(`GS ${name} (of the other dialect)`);
    if (images.apply(command)) return EQUIVALENCES.images;
    if (this.colours.apply(command)) return EQUIVALENCES.colours;
    if (!this.setup.apply(command, job)) throw new Undecodable(`GS ${name} cannot be drawn`);
    return undefined;
  }

  eject(): void {
    if (this.images.sequels || this.shapes.unfinished)
      throw new Invalid('a page ends in the middle of an image or a path');
    this.job.page({ ...this.setup.header, picture: this.page().finish() });
    this.surface = undefined;
    this.images.cursor.fill(NaN);
  }

  private page(): Surface {
    if (!this.surface) this.job.setting(PAGE_DATA);
    return (this.surface ??= new Surface(this.setup, this.job.canvas(this.setup.paper)));
  }
}

/** The EJL lines just before the data. */
function ejlBefore(input: ByteReader): string {
  const length = Math.min(input.position, MAX_EJL_BYTES);
  input.position -= length;
  const before = input.bytes(length).toString('latin1');
  return before.slice(before.lastIndexOf('\x1b') + 1);
}

/** Often only these state the paper. */
function variablesOf(ejl: string): Map<string, string> {
  const lines = ejl.match(/^@EJL SET .*/gm) ?? [];
  const assignments = lines.flatMap((line) => [...line.matchAll(/(\w+) *= *(\S+)/g)]);
  return new Map(assignments.map(([, name = '', value = '']) => [name.toUpperCase(), value.toUpperCase()]));
}
