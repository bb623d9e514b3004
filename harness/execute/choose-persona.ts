import { PERSONAS, type Persona } from '../../fake-printer/index.js';
import { readPpdBytes } from '../corpus/read-ppd-file.js';
import { orUndefined } from '../system/or-undefined.js';

/** The first row whose line a PPD has gives its persona. */
const RULES: { line: RegExp; names: RegExp; persona: string; why: string }[] = [
  {
    line: /^\*cupsFilter2?:.*[\s/]c2espC?\s*"/m,
    names: /c2esp|kodak/i,
    persona: 'kodak',
    why: "Kodak's filters wait for a reply to each of their hundreds of commands",
  },
];

/** Guesses from the PPD's name whether its driver waits for the printer. It only decides which cases start first. */
export function mayWait(ppdName: string): boolean {
  return RULES.some(({ names }) => names.test(ppdName));
}

/** The printer that a PPD is tested against; undefined for the silent one. */
export function personaFor(ppdFile: string, chosen?: Persona): Persona | undefined {
  if (chosen) return chosen;
  // If it cannot be read, printing with it fails its case, and says why.
  const text = orUndefined(() => readPpdBytes(ppdFile).toString('latin1')) ?? '';
  const wanted = RULES.find(({ line }) => line.test(text))?.persona;
  return PERSONAS.find(({ name }) => name === wanted);
}
