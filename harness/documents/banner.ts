import type { DocumentType } from './document-type.js';

/** CUPS's test page is such a file: a list of the facts that `bannertopdf` adds to one of the stack's templates. */
export const BANNER: DocumentType = {
  recognises: (head) => /^#(PDF|CUPS)-BANNER/.test(head.toString('latin1')),
  reference: () => Promise.resolve({ kind: 'any-page', why: 'the stack itself decides what a test page shows' }),
};
