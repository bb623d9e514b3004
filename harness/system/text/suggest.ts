import { distance } from 'fastest-levenshtein';

/** Suggests the closest candidate in a sentence with a leading space, to append to a message. Empty if none is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const wanted = word.toLowerCase();
  const ranked = [...candidates]
    .map((name) => ({ name, edits: distance(wanted, name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  const maxEdits = wanted.length <= 4 ? 1 : wanted.length <= 12 ? 2 : 3;
  const contains = ({ name }: { name: string }) => wanted.length > 3 && name.toLowerCase().includes(wanted);
  const match = ranked.find(({ edits }) => edits <= maxEdits) ?? ranked.find(contains);
  return match ? ` Did you mean ${match.name}?` : '';
}
