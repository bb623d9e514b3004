// The bit images of Oki's Microline printers in their own mode. They are read as Ghostscript's oki182 device writes
// them.
import { Invalid, Undecodable } from '../../model.js';
import { basic, interpreter, setting } from '../../readers/command-table.js';
import { CARRIAGE_CONTROL, EQUIVALENCES, type Dialect } from './dialect.js';
import { DotMatrixPrinter } from './printer.js';

const [STX, ETX, SO] = [0x02, 0x03, 0x0e];
const PINS = 7;
const MAX_COLUMNS = 4096;

class MicrolinePrinter extends DotMatrixPrinter {
  dpi = 72;

  /** Columns have their high bit set and the top pin in the low bit. Commands among them start with ETX. */
  graphics(): void {
    for (;;) {
      const count = this.input.peek(MAX_COLUMNS).findIndex((byte) => byte < 0x80);
      if (count < 0 && this.input.size - this.input.position <= MAX_COLUMNS) throw this.input.cut();
      const columns = this.input.bytes(Math.max(0, count));
      for (let pin = 0; pin < PINS && columns.length > 0; pin++) {
        const row = Uint8Array.from(columns, (column) => (column >> pin) & 1);
        // At 144 dpi a second pass prints between the pins, so a dot fills half of its cell.
        this.levels(row, 1, { x: this.dpi, y: 72 }, pin, 72 / this.dpi);
      }
      this.x += (columns.length * 72) / this.dpi;
      const command = this.input.byte() === ETX ? this.input.byte() : undefined;
      if (command === STX) return;
      if (command !== SO) throw new Undecodable(`the graphics before byte ${this.input.position} are not known`);
      [this.x, this.y] = [this.left, this.y + PINS];
    }
  }
}

export const MICROLINE: Dialect = {
  language: 'Oki Microline',
  opening: /^CAN FS ESC % C /,
  start: interpreter(MicrolinePrinter, {
    ...CARRIAGE_CONTROL,
    ...basic<MicrolinePrinter>(EQUIVALENCES.rows, { ETX: (p) => p.graphics() }),
    CAN: setting('cancel line', 0, (p) => {
      if (p.pageBegun) throw new Undecodable('a line is cancelled in the middle of a page');
    }),
    FS: setting('12 characters an inch', 0, (p) => (p.characterWidth = 6)),
    'ESC R': setting('double density', 0, (p) => (p.dpi = 144)),
    'ESC % C': setting('left margin', 3, (p, data) => {
      if (!/^\d{3}$/.test(data.toString('latin1')))
        throw new Invalid('the left margin is not a number', p.commandStart);
      p.x = p.left = ((Number(data.toString('latin1')) - 1) * 72) / 120;
    }),
    'ESC % S': setting('skip over perforation', 1),
    ...basic<MicrolinePrinter>(EQUIVALENCES.moves, {
      'ESC % 5': (p) => {
        const steps = p.input.byte();
        if (steps > 127) throw new Invalid('a feed has more than 127 steps', p.commandStart);
        p.y += steps / 2;
      },
    }),
  }),
};
