/** The lines of a page. Each character takes one cell, and a space is an empty one. */
export type TextPage = string[];

export interface TextGrid {
  columns: number;
  rows: number;
  wraps: boolean;
}

const TAB_STOP = 8;

/** Breaks text into pages as a line printer does. A backspace prints over the character before it. */
export function breakIntoPages(text: string, { columns, rows, wraps }: TextGrid): TextPage[] {
  const pages: TextPage[] = [];
  let [lines, line, column] = [[] as string[], [] as string[], 0];
  const endLine = (endsPage = false) => {
    const cells = Array.from(line, (character = ' ') => character);
    lines.push(cells.join('').trimEnd());
    [line, column] = [[], 0];
    if (!endsPage && lines.length < rows) return;
    pages.push(lines);
    lines = [];
  };
  for (const character of text) {
    if (character === '\n' || character === '\f') endLine(character === '\f');
    else if (character === '\r') column = 0;
    else if (character === '\b') column = Math.max(0, column - 1);
    else if (character === '\t') {
      column += TAB_STOP - (column % TAB_STOP);
      if (column >= columns && wraps) endLine();
    } else {
      if (column >= columns && wraps) endLine();
      if (column < columns && /\S/.test(character)) line[column] = character;
      column++;
    }
  }
  if (lines.length > 0 || line.length > 0) endLine(true);
  return pages;
}
