import type { PageHeader } from '../model.js';

export type PagePaper = NonNullable<PageHeader['paper']>;

const PAPERS: [name: string, width: number, height: number, pcl: number, xl?: number][] = [
  ['Executive', 522, 756, 1, 3],
  ['Letter', 612, 792, 2, 0],
  ['Legal', 612, 1008, 3, 1],
  ['Ledger', 792, 1224, 6, 4],
  ['Folio', 612, 936, 10],
  ['Statement', 396, 612, 15],
  ['A6', 298, 420, 24, 17],
  ['A5', 420, 595, 25, 16],
  ['A4', 595, 842, 26, 2],
  ['A3', 842, 1191, 27, 5],
  ['JISB5', 516, 729, 45, 11],
  ['JISB4', 729, 1032, 46, 10],
  ['Hagaki', 283, 420, 71, 14],
  ['Oufuku', 420, 567, 72, 15],
  ['A6', 298, 420, 73],
  ['4x6', 288, 432, 74],
  ['5x8', 360, 576, 75],
  ['3x5', 216, 360, 78],
  ['Monarch', 279, 540, 80, 7],
  ['Com10', 297, 684, 81, 6],
  ['DL', 312, 624, 90, 9],
  ['C5', 459, 649, 91, 8],
  ['C6', 323, 459, 92],
  ['B5', 499, 709, 100, 12],
];

export function paperOf(wanted: { pcl?: number; xl?: number; name?: string }): PagePaper | undefined {
  const found = PAPERS.find(
    ([name, , , pcl, xl = NaN]) =>
      pcl === wanted.pcl || xl === wanted.xl || name.toUpperCase() === wanted.name?.toUpperCase(),
  );
  return found && { name: found[0], width: found[1], height: found[2] };
}
