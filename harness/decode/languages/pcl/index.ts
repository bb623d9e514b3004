// The raster commands of PCL 3, PCL 5 and HP RTL, which HP's "PCL 5 Printer Language Technical Reference Manual"
// specifies. Makers' additions are read as hpcups, Gutenprint, brlaser and Ghostscript's devices write them.
import type { Decoder } from '../../decoder.js';
import { EQUIVALENCES } from './equivalences.js';
import { Interpreter } from './interpreter.js';

const NAMES = /^(PCL(3|3GUI|5[CE]?|600|SLEEK)?|HP-?GL\/?2|RTL)$/;
// Dot-matrix languages share ESC E and ESC *, but never follow them with a group letter, a number and a capital.
const OPENING =
  /^[\0\r\n]*(\x1b[E9]|\x1b%8)*(\x1b(&[alku]|\*[bgoprtv])([-+.\d]*[a-z])*[-+.\d]*[A-Z]|\x1b%[-\d]+[AB]|(?<=\x1bE)IN;)/;

export const PCL: Decoder = {
  language: 'PCL',
  equivalences: EQUIVALENCES,
  unknownToFormat1:
    /^(drawing command|commands before a setting|setting among the rows|ignored in raster mode|value with a plus sign|row without its last plane|page that ends in raster mode|limit of rows in a block|transfer of more bytes than)$/,
  recognises(head, entered) {
    const text = head.toString('latin1');
    if (entered === undefined) return OPENING.test(text) || /^\x1bE($|\x1b%-12345X)/.test(text);
    return NAMES.test(entered) && /^[\0\r\n]*(\x1b|IN;|BP)/.test(text);
  },
  decode: (input, job) => new Interpreter(input, job).run(),
};
