// ESC/Page and ESC/Page-Color, the page languages of Epson's lasers. They are read as Ghostscript's eplaser, eplcolor
// and escpage devices write them.
import type { ByteReader } from '../../byte-reader.js';
import { PAGE_DATA, type Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable } from '../../model.js';
import { Colours } from './colours.js';
import { GS, readCommand, type EscPageCommand } from './commands.js';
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

export const ESC_PAGE: Decoder = {
  language: 'ESC/Page',
  recognises: (head, entered) =>
    head.subarray(0, CHANGE_OF_LANGUAGE.length).equals(CHANGE_OF_LANGUAGE) ||
    (head[0] === GS && /^ESC\/PAGE(-COLOR)?$/.test(entered ?? '')),
  decode(input, job) {
    const variables = ejlVariables(input);
    let printer = new Printer(job, variables);
    let pages = 0;
    if (input.startsWith(CHANGE_OF_LANGUAGE))
      job.setting('ESC z (enter ESC/Page)', input.bytes(CHANGE_OF_LANGUAGE.length));
    while (!input.atEnd && !input.atWrapper()) {
      const byte = input.byte();
      if (byte !== GS && byte !== FORM_FEED) throw new Undecodable(`there is text at byte ${input.position - 1}`);
      const command = byte === GS ? readCommand(input) : undefined;
      if (command && command.name !== 'rhE' && command.name !== 'dpsE') {
        printer.execute(command);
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
      if (isReset) printer = new Printer(job, variables);
    }
    if (printer.pageBegun) throw new Undecodable('the data ends in the middle of a page');
    if (input.atEnd && pages === 0) throw new Undecodable('the data ends before a page');
  },
};

class Printer {
  private surface?: Surface;
  readonly setup: PageSetup;
  private readonly colours = new Colours();
  private readonly shapes = new Shapes(this.colours, () => this.page());
  private readonly images = new ImageCommands(this.colours, () => this.page());

  constructor(
    private readonly job: JobBuilder,
    variables: Map<string, string>,
  ) {
    this.setup = new PageSetup(variables);
  }

  get pageBegun(): boolean {
    return this.surface !== undefined;
  }

  execute(command: EscPageCommand): void {
    const { name, text } = command;
    if (REPEATED[name]) return this.job.uses(`GS ${name} (${REPEATED[name]})`, text);
    if (name === 'bcI') this.job.uses('GS bcI (bitmap compression)', text);
    const isKnown = this.shapes.apply(command) || this.images.apply(command) || this.colours.apply(command);
    if (!isKnown && !this.setup.apply(command, this.job)) throw new Undecodable(`GS ${name} cannot be drawn`);
  }

  eject(): void {
    if (this.images.unfinished) throw new Undecodable('a page ends in the middle of an image');
    this.job.page({ ...this.setup.header, picture: this.page().finish() });
    this.surface = undefined;
  }

  private page(): Surface {
    if (!this.surface) this.job.setting(PAGE_DATA);
    return (this.surface ??= new Surface(this.setup, this.job.canvas(this.setup.paper)));
  }
}

/** The variables that the EJL lines just before the data set. Often only they state the paper. */
function ejlVariables(input: ByteReader): Map<string, string> {
  const length = Math.min(input.position, MAX_EJL_BYTES);
  input.position -= length;
  const before = input.bytes(length).toString('latin1');
  const lines = before.slice(before.lastIndexOf('\x1b') + 1).match(/^@EJL SET .*/gm) ?? [];
  const assignments = lines.flatMap((line) => [...line.matchAll(/(\w+) *= *(\S+)/g)]);
  return new Map(assignments.map(([, name = '', value = '']) => [name.toUpperCase(), value.toUpperCase()]));
}
