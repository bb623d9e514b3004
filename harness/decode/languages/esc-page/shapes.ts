import type { Point } from '../../../picture/picture.js';
import { Path } from '../../../picture/vector/path.js';
import { regionOf } from '../../../picture/vector/regions.js';
import { outline } from '../../../picture/vector/strokes.js';
import { Invalid, Undecodable } from '../../model.js';
import type { Colours } from './colours.js';
import { numbersOf, type EscPageCommand } from './commands.js';
import type { Surface } from './surface.js';

/** The raster operation that paints over what is there. */
const OPAQUE = 0xf0;
/** From the joins of `lwG` (none, round, bevelled, mitred) to those of a `Pen`. */
const JOINS = [3, 1, 2, 0];

type Stage = 'no path' | 'open' | 'ended';
/** The stages of a path in which Ghostscript sends a command. What it does in another is not known. */
const STAGES: Record<string, Stage[]> = {
  bgpG: ['no path', 'ended'],
  ...Object.fromEntries(['mvpG', 'lnpG', 'bzpG', 'rrpG', 'clpG', 'enpG'].map((name) => [name, ['open']])),
  capG: ['ended'],
  drpG: ['ended'],
};

/** Builds paths, and fills, strokes or clips with them. */
export class Shapes {
  private readonly path = new Path();
  /** In units. */
  private pen = { width: 1, cap: 0, join: 3, miterLimit: 10 };
  private dashes: number[] = [];
  private isDashed = false;
  private stage: Stage = 'no path';
  private isClipPath = false;

  constructor(
    private readonly colours: Colours,
    private readonly surface: () => Surface,
  ) {}

  get unfinished(): boolean {
    return this.stage === 'open';
  }

  /** Returns false if the command is not about shapes. */
  apply(command: EscPageCommand): boolean {
    const { name } = command;
    if (STAGES[name]?.includes(this.stage) === false)
      throw new Undecodable(`GS ${name} out of its usual order cannot be drawn`);
    const action = this.actions[name];
    action?.(command);
    return action !== undefined;
  }

  private readonly actions: Record<string, (command: EscPageCommand) => unknown> = {
    lwG: (command) => {
      const [width = 1, cap = 0, join = 0] = numbersOf(command, /^(\d+);([0-2]);([0-3])$/);
      this.pen = { ...this.pen, width, cap, join: JOINS[join] as number };
    },
    mlG: (command) => ([this.pen.miterLimit = 10] = numbersOf(command, /^1;(\d+)$/)),
    dlG: (command) => {
      numbersOf(command, /^1(?:;\d+){1,64}$/);
      this.dashes = command.numbers.slice(1);
    },
    lpG: (command) => (this.isDashed = numbersOf(command, /^([01]);\1$/)[0] === 1),
    bgpG: (command) => {
      [this.stage, this.isClipPath] = ['open', numbersOf(command, /^([01])$/)[0] === 1];
      this.path.clear();
    },
    mvpG: (command) => {
      const [x = 0, y = 0] = numbersOf(command, /^0;(-?\d+);(-?\d+)$/);
      this.path.moveTo(this.surface().place(x, y));
    },
    lnpG: (command) => this.pointsOf(command, 1).forEach((point) => this.path.lineTo(point)),
    bzpG: (command) => {
      const points = this.pointsOf(command, 3);
      for (let at = 0; at < points.length; at += 3) this.path.curveTo(points.slice(at, at + 3));
    },
    rrpG: (command) => {
      const [left = 0, top = 0, right = 0, bottom = 0] = numbersOf(command, /^0;(-?\d+);(-?\d+);(-?\d+);(-?\d+);0;0$/);
      this.path.rectangle(this.surface().place(left, top), this.surface().place(right, bottom));
    },
    clpG: (command) => {
      numbersOf(command, /^$/);
      this.path.close();
    },
    enpG: (command) => {
      numbersOf(command, /^$/);
      this.stage = 'ended';
    },
    capG: (command) => {
      const [rule] = numbersOf(command, /^1;([12])$/);
      this.usePath(true);
      this.surface().clip = this.surface().inside(this.path, rule === 2);
    },
    drpG: (command) => {
      const [rule] = numbersOf(command, /^0;([0-2])$/);
      this.usePath(false);
      const surface = this.surface();
      if (rule === 0) return this.stroke(surface);
      const paint = { colour: this.colours.fill, rop: OPAQUE, clip: surface.clip };
      surface.canvas.fill(surface.inside(this.path, rule === 2), paint);
    },
  };

  private usePath(isClip: boolean): void {
    if (isClip !== this.isClipPath) throw new Undecodable('a path that was begun for another use cannot be drawn');
    this.stage = 'no path';
  }

  private pointsOf({ name, numbers: [mode, count = 0, ...rest] }: EscPageCommand, multiple: number): Point[] {
    if (mode !== 0 || !this.path.hasCursor) throw new Undecodable(`the points of GS ${name} cannot be drawn`);
    if (rest.length !== count * 2 || count % multiple !== 0)
      throw new Invalid(`GS ${name} has a wrong number of points`);
    const surface = this.surface();
    return Array.from({ length: count }, (_, at) => surface.place(rest[at * 2] as number, rest[at * 2 + 1] as number));
  }

  private stroke(surface: Surface): void {
    const { canvas, clip } = surface;
    if (this.isDashed && this.dashes.length === 0)
      throw new Undecodable('a dashed line without a pattern cannot be drawn');
    const dashes = this.isDashed ? this.dashes.map((length) => surface.length(length)) : [];
    const pen = { ...this.pen, width: surface.length(this.pen.width), dashes, dashOffset: 0 };
    for (const subpath of this.path.subpaths)
      canvas.fill(regionOf(canvas, outline(subpath, pen), false), { colour: this.colours.stroke, rop: OPAQUE, clip });
  }
}
