import type { Rgb } from '../../../picture/vector/canvas.js';
import { Invalid, Undecodable } from '../../model.js';
import { numbersOf, type EscPageCommand } from './commands.js';

/** The raster operations that copy an image, and that paint through its black dots. */
export const [COPY, MASK] = [204, 184];

const BLACK: Rgb = [0, 0, 0];
/** By the first number of `cpE`. */
const TARGETS = { 1: 'text', 2: 'stroke', 3: 'fill', 5: 'image' } as const;

export class Colours {
  text = BLACK;
  stroke = BLACK;
  fill = BLACK;
  image = BLACK;
  imageOperation = COPY;
  /** Grey levels, by the palette's number. */
  readonly palettes = new Map<number, number[]>();
  private pattern = BLACK;

  /** Returns false if the command is not about colour. */
  apply(command: EscPageCommand): boolean {
    const { name, data } = command;
    if (name === 'ccE') {
      const [isPen, grey = 0] = numbersOf(command, /^1;([01]);(\d{1,3})$/);
      if (isPen) this.stroke = this.text = this.image = colourOf(grey, grey, grey);
      else this.fill = colourOf(grey, grey, grey);
    } else if (name === 'fpE') {
      const [red = 0, green = 0, blue = 0] = numbersOf(command, /^1;2;3;(\d{1,3});(\d{1,3});(\d{1,3})$/);
      this.pattern = colourOf(red, green, blue);
    } else if (name === 'cpE') {
      const [target] = numbersOf(command, /^([1235]);2;1;0;0$/);
      this[TARGETS[target as keyof typeof TARGETS]] = this.pattern;
    } else if (name === 'wfE') {
      // Both operations paint a shape in its colour.
      const [target, operation = COPY] = numbersOf(command, /^([235]);(184|204)$/);
      if (target === 5) this.imageOperation = operation;
    } else if (name === 'plr{E') {
      const [id = 0, count = 0] = numbersOf(command, /^\d+;(\d);2;(\d{1,3});\2$/);
      if (data.length !== count * 4) throw new Invalid('a palette does not fit its number of colours');
      if (data.some((level, at) => level !== data[at & ~3]))
        throw new Undecodable('a palette that is not grey cannot be drawn');
      this.palettes.set(id, [...data.filter((_, at) => at % 4 === 0)]);
    } else return false;
    return true;
  }
}

function colourOf(...levels: Rgb): Rgb {
  if (Math.max(...levels) > 255) throw new Undecodable('a level over 255 cannot be drawn');
  return levels;
}
