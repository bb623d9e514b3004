import { printable } from '../system/text/printable.js';

/** A blank line before each section that has any lines. */
export function spaced(sections: readonly string[][]): string[] {
  return sections.filter((lines) => lines.length > 0).flatMap((lines) => ['', ...lines]);
}

export function headed(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...lines.map(indented)] : [];
}

export function firstFew(texts: readonly string[], count: number): string[] {
  return texts.length > count + 1 ? [...texts.slice(0, count), `and ${texts.length - count} more`] : [...texts];
}

export function indented(text: string): string {
  return `  ${printable(text)}`;
}
