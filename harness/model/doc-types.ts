import { SetupError } from '../system/setup-error.js';
import { didYouMean } from '../system/text/suggest.js';

/** The values of `--doc-types`. */
export const DOC_TYPES = ['pdf', 'ps', 'image', 'text', 'all'] as const;
export type DocTypeName = (typeof DOC_TYPES)[number];

export const DEFAULT_DOC_TYPES: readonly DocTypeName[] = ['pdf'];

/** Each text is one name, or several with commas between them. `place` is the flag or the file, for the error. */
export function parseDocTypes(texts: readonly string[], place = '--doc-types'): DocTypeName[] {
  return texts
    .flatMap((text) => text.split(','))
    .map((written) => {
      const word = written.trim();
      const name = DOC_TYPES.find((each) => each === word.toLowerCase());
      if (name) return name;
      throw new SetupError(
        `${place}: there is no document type "${word}".${didYouMean(word, DOC_TYPES)} Choose from: ${DOC_TYPES.join(', ')}.`,
      );
    });
}
