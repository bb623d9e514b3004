import { distance } from 'fastest-levenshtein';

/** The candidate that a mistyped word most likely meant: a few edits away in any letter case, or else containing it. */
export function closestMatch(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = word.toLowerCase();
  const ranked = [...candidates]
    .map((name) => ({ name, edits: distance(wanted, name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  const maxEdits = wanted.length <= 4 ? 1 : wanted.length <= 12 ? 2 : 3;
  const contains = ({ name }: { name: string }) => wanted.length > 3 && name.toLowerCase().includes(wanted);
  return (ranked.find(({ edits }) => edits <= maxEdits) ?? ranked.find(contains))?.name;
}

/** A sentence to append to a message, with its leading space; empty if nothing is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = closestMatch(word, candidates);
  return match === undefined ? '' : ` Did you mean ${match}?`;
}
