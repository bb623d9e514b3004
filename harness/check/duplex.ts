import type { Duplex } from '../decode/model.js';
import { finding, type Diagnostic } from '../model/finding.js';
import { pjlValue, type Printout, type CheckInput } from './printout.js';
import { MIN_SIMILARITY } from './similarity.js';

const WORDS: Record<Duplex, string> = {
  none: 'one-sided',
  'long-edge': 'long-edge duplex',
  'short-edge': 'short-edge duplex',
};

export function checkDuplex({ request: { duplex: asked, sides }, printout }: CheckInput): Diagnostic[] {
  if (asked === undefined) return [];
  const seen = duplexOf(printout);
  if (seen === undefined || (printout.stage && seen !== asked)) {
    return asked === 'none' ? [] : [{ check: 'duplex', why: 'the data has no known duplex command' }];
  }
  if (seen === asked || (sides < 2 && seen === 'none')) return [];
  if (seen !== 'none' && asked !== 'none') {
    // A driver may always send one binding edge and rotate the back sides itself.
    const [front, back] = printout.pages.map(({ match }) => match);
    if (!front || !back || Math.min(front.score, back.score) < MIN_SIMILARITY)
      return [{ check: 'duplex', why: `the data says ${WORDS[seen]}, and the rotation of the back sides is unknown` }];
    if (front.quarterTurns !== back.quarterTurns || front.mirrored !== back.mirrored) return [];
  }
  return [finding('duplex', WORDS[asked], WORDS[seen])];
}

export function duplexOf(printout: Printout): Duplex | undefined {
  const inLanguage = printout.pages[0]?.duplex;
  const inPjl = pjlValue(printout, 'DUPLEX');
  if (inLanguage !== undefined || (inPjl !== 'ON' && inPjl !== 'OFF')) return inLanguage;
  return inPjl === 'OFF' ? 'none' : pjlValue(printout, 'BINDING') === 'SHORTEDGE' ? 'short-edge' : 'long-edge';
}
