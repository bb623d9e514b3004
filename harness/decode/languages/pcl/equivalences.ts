import type { JobBuilder } from '../../job-builder.js';
import type { Equivalences } from '../../model.js';
import { commandName, type PclCommand } from '../../readers/pcl-commands.js';

export const EQUIVALENCES = {
  rows: {
    name: 'the rows and their compression',
    reason: 'They give the same dots. A printer that takes one of the modes 0 to 3 takes those below it.',
  },
  moves: {
    name: 'cursor moves, or the start, end and width of rasters',
    reason: 'The same kinds of commands put the same dots in the same places.',
  },
  palette: { name: 'the palette', reason: 'Each dot has the same colour.' },
  spelling: {
    name: 'how commands are spelt or combined',
    reason: 'Each command is a setting. A printer reads a combined sequence as its commands, and 02 as 2.',
  },
  repeats: {
    name: 'repeated raster settings',
    reason: 'Drivers send them for each band, with the value that they already have.',
  },
} satisfies Equivalences;

/** A renderer's edge can add or remove a few blank rows, so a skip of fewer does not count as a use of the command. */
const LEAST_SKIP = 16;
const HIGHEST_COMMON_MODE = 3;
/** What brlaser keeps to. It ends a block early if the bytes run out, so the picture decides any smaller size. */
const BROTHER_BLOCK = { rows: 64, bytes: 16_384 };
const MAX_TRANSFER = 32_767;

/** Records what a drawing command asks of the printer, apart from what drivers choose by the picture. */
export function recordUse({ key, value, data }: PclCommand, mode: number, job: JobBuilder): void {
  const name = commandName(key);
  if (key === '*rB' || key === '*rC') return job.uses(name);
  if ((key === '*bY' && value < LEAST_SKIP) || (key === '*bM' && value <= HIGHEST_COMMON_MODE)) return;
  job.uses('drawing command', key === '*rA' || key === '*bM' ? name.replace('#', String(value)) : name);
  const most = mode === 1030 ? BROTHER_BLOCK.bytes : MAX_TRANSFER;
  if (data && data.length > most) job.uses('transfer of more bytes than', most);
}

/** The power of two that the rows of one of Brother's blocks stay within. */
export function blockLimit(block: Buffer): number {
  return Math.max(BROTHER_BLOCK.rows, 2 ** Math.ceil(Math.log2(block.readUInt16BE())));
}
