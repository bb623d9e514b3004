// DEC's sixel graphics, in which each character is a column of six dots. They are read as Ghostscript's la50, la70 and
// ln03 devices write them.
import type { ByteReader } from '../../byte-reader.js';
import { Invalid, Undecodable } from '../../model.js';
import { interpreter, setting } from '../../readers/command-table.js';
import { CARRIAGE_CONTROL, EQUIVALENCES, type Dialect } from './dialect.js';
import { DotMatrixPrinter } from './printer.js';

const MAX_WIDTH = 1 << 14;
/** Dots an inch across, by the first parameter of a picture; there are 72 down. */
const GRIDS = [144, 144, 360, 216, 216, 144, 144, 72, 72, 72];

class DecPrinter extends DotMatrixPrinter {
  /** The LN03 can count in its own dots, of 1/300 inch, rather than in tenths of a point. */
  countsDots = false;
}

export const SIXEL: Dialect = {
  language: 'DEC sixel',
  opening: /^(?:ESC c )?ESC P (?:[\d;] )*q |^ESC \[ ! p ESC \[ /,
  start: interpreter(DecPrinter, {
    ...CARRIAGE_CONTROL,
    'ESC c': setting('reset'),
    'ESC [': (p) => {
      const sequence = take(p.input, /^[0-?]*[ -/]*[@-~]/);
      const [, parameters = '', name = ''] = /^([0-?]*)(.*)$/.exec(sequence) ?? [];
      if (/^[`adeA-H]$/.test(name)) throw new Undecodable(`the move ESC [ ${name} cannot be drawn`);
      p.job.setting(`ESC [ ${name}`, parameters);
      if (name === ' I') p.countsDots = parameters === '7';
    },
    'ESC P': picture,
  }),
};

function picture(printer: DecPrinter): void {
  const { input, job } = printer;
  const parameters = take(input, /^[\d;]*q/).slice(0, -1);
  job.setting('ESC P q (sixel grid)', parameters);
  const [grid = 0, , size = 0] = parameters.split(';').map(Number);
  // No printer that counts in tenths of a point is finer than 180 dots an inch.
  const sized = printer.countsDots ? 300 / size : Math.min(180, 720 / size);
  const x = size ? sized : (GRIDS[grid] ?? 144);
  let density = { x, y: (x * 72) / (GRIDS[grid] ?? 144) };
  const line = new Uint8Array(MAX_WIDTH);
  let [length, start, hasData] = [0, input.position, false];
  const flush = () => {
    printer.columns(line.subarray(0, length), 1, density, 'low');
    [printer.x, length] = [0, 0];
  };
  for (let byte = input.byte(); byte !== 0x1b; byte = input.byte()) {
    const code = String.fromCharCode(byte);
    if (code === '$' || code === '-') {
      if (length) flush();
      if (code === '-') printer.y += (6 * 72) / density.y;
    } else if (code === '"') {
      if (hasData) throw new Invalid('raster attributes follow the first sixels', input.position - 1);
      const attributes = take(input, /^[\d;]+/);
      job.setting('" (sixel aspect)', attributes);
      const [tall = 1, wide = 1] = attributes.split(';').map(Number);
      density = { x, y: (x * wide) / tall };
      start = input.position;
    } else if (code !== '\n' && code !== '\r') {
      const times = code === '!' ? Number(take(input, /^[\d\n]+/).replaceAll('\n', '')) || 1 : 1;
      const sixel = (code === '!' ? input.byte() : byte) - 63;
      if (sixel < 0 || sixel > 63 || length + times > MAX_WIDTH)
        throw new Undecodable(`the sixel before byte ${input.position} cannot be drawn`);
      line.fill(sixel, length, (length += times));
    }
    hasData ||= !'"\n\r'.includes(code);
  }
  job.account(EQUIVALENCES.rows, start, input.position - 1);
  flush();
  take(input, /^\\/);
}

function take(input: ByteReader, pattern: RegExp): string {
  const [text] = pattern.exec(input.peek(32).toString('latin1')) ?? [];
  if (!text)
    throw input.atEnd ? input.cut() : new Undecodable(`the command at byte ${input.position} is cut or not known`);
  input.position += text.length;
  return text;
}
