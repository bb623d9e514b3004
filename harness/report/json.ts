import type { RunResults } from '../model/results.js';

/** A shard's file is ASCII, since `merge` reads it as text and would normalise its names. */
export function jsonReport(results: RunResults): string {
  const text = `${JSON.stringify(results, undefined, 2)}\n`;
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return results.shard ? text.replace(/[^\0-\x7f]/g, escape) : text;
}
