import type { PclCommand } from '../../readers/pcl-commands.js';
import { paperOf } from '../../readers/pcl-papers.js';
import { imageData, rasterData, simpleColour } from './colour.js';
import type { PageState } from './page-state.js';

type Actions = Record<string, (state: PageState, command: Required<PclCommand>) => unknown>;

/** Drawing, positioning and compression: all that they do shows in the picture. */
export const DRAWING: Actions = {
  '*bW': (state, { data }) => state.transfer(data, true),
  '*bV': (state, { data }) => state.transfer(data, false),
  '*bM': (state, { value }) => (state.mode = value),
  '*bY': (state, { value }) => state.skipRows(value),
  '*rA': (state, { value }) => state.startRaster(value === 1 ? state.x : 0),
  '*rB': (state) => state.endRaster(),
  '*rC': (state) => Object.assign(state, { graphicsMargin: 0, mode: 0 }),
  '*rS': (state, { value }) => (state.width = value > 0 ? value : undefined),
  '*pX': (state, command) => moveAcross(state, command, state.unit),
  '*pY': (state, command) => moveDown(state, command, state.unit),
  '&aH': (state, command) => moveAcross(state, command, 0.1),
  '&aV': (state, command) => moveDown(state, command, 0.1),
  '&aR': (state, command) =>
    moveDown(state, { ...command, value: command.value + (command.signed ? 0 : 0.75) }, state.lineHeight),
  '*vA': (state, { value }) => (state.primaries[0] = value),
  '*vB': (state, { value }) => (state.primaries[1] = value),
  '*vC': (state, { value }) => (state.primaries[2] = value),
  '*vI': (state, { value }) => {
    const colour = state.primaries.reduce((all, each) => (all << 8) | Math.max(0, Math.min(255, each)), 0);
    state.colour.palette[value] = state.colour.space === 'CMY' ? colour ^ 0xffffff : colour;
    state.primaries = [0, 0, 0];
  },
};

/** Settings that also affect the picture or the page's header. */
export const SETTINGS: Actions = {
  '&lA': (state, { value }) =>
    Object.assign(state, { paper: paperOf({ pcl: value }), topMargin: 36, x: 0, y: undefined }),
  '&lO': (state, { value }) => (state.landscape = value % 2 === 1),
  '&lS': (state, { value }) => state.setDuplex((['none', 'long-edge', 'short-edge'] as const)[value]),
  '&aG': (state, { value }) => (state.onBack = value === 0 ? state.onBack : value === 2),
  '&lX': (state, { value }) => (state.copies = value),
  '&lC': (state, { value }) => (state.lineHeight = value * 1.5),
  '&lD': (state, { value }) => (state.lineHeight = 72 / (value || 12)),
  '&lE': (state, { value }) => (state.topMargin = value * state.lineHeight),
  '&lU': (state, { value }) => (state.registration.x = value / 10),
  '&lZ': (state, { value }) => (state.registration.y = value / 10),
  '&uD': (state, { value }) => (state.unit = 72 / (value || 300)),
  '*rT': (state, { value }) => (state.height = value > 0 ? value : undefined),
  '*rF': (state, { value }) => (state.acrossPaper = value === 3),
  '*tR': (state, { value }) => (state.resolution = value > 0 ? value : 75),
  '*rU': (state, { value }) => (state.colour = simpleColour(value)),
  // Sharp's AJ series gets four planes. This vendor command replaces the standard ones that configure them.
  '/tS': (state) => (state.colour = simpleColour(-4)),
  '*vW': (state, { data }) => (state.colour = imageData(data)),
  '*gW': (state, { data }) => (state.colour = rasterData(data)),
};

/** Raster mode ignores these. Any other command, except those of the group `ESC *b`, ends it. */
export const LOCKED_OUT = /^\*(r[AFSTU]|t[HRV]|v[ABCIW])$/;

/** What a command would draw that cannot be drawn here. */
export function undrawable({ key, value }: PclCommand): string | undefined {
  if (key === '*cP') return 'a filled rectangle';
  if (key === '&pX') return 'text';
  if (key === '&fX' && value <= 4) return 'a macro';
  if (key === '*rA' && value > 1) return 'scaled raster';
  if (['*bX', '*bS'].includes(key) && value !== 0) return 'an offset row or seed';
  return key === '*bC' ? "Brother's row transfer" : undefined;
}

function moveAcross(state: PageState, { value, signed }: PclCommand, unit: number): void {
  state.x = value * unit + (signed ? state.x : 0);
}

function moveDown(state: PageState, { value, signed }: PclCommand, unit: number): void {
  state.y = Math.max(0, value * unit + (signed ? state.cursorY : state.topMargin));
}
