import { readHead } from '../system/read-head.js';
import type { DocumentType } from './document-type.js';
import { IMAGE } from './image.js';
import { PDF } from './pdf.js';
import { POSTSCRIPT } from './postscript.js';
import { TEXT } from './text.js';

/** PWG, Apple and CUPS raster. */
const RASTER: DocumentType = {
  recognises: (head) => /^(RaS[t23]|[t23]SaR|UNIRAST\0)/.test(head.toString('latin1')) && head.includes(0),
  extension: /\.(pwg|urf)$/i,
  reference: (file) => Promise.resolve({ kind: 'pages', file }),
};

/** CUPS's test page is such a file: a list of the facts that `bannertopdf` adds to one of the stack's templates. */
const BANNER: DocumentType = {
  recognises: (head) => /^#(PDF|CUPS)-BANNER/.test(head.toString('latin1')),
  reference: () => Promise.resolve({ kind: 'any-page', why: 'the stack itself decides what a test page shows' }),
};

/** How much of a file `recogniseDocument` looks at. */
export const HEAD_BYTES = 4096;

/** The first match wins. Text has no signature, so it comes last. */
const DOCUMENT_TYPES: readonly DocumentType[] = [PDF, POSTSCRIPT, IMAGE, RASTER, BANNER, TEXT];

/** The content decides. The name counts where it does for CUPS: for `*.pdf`, and for a file without a signature. */
export function recogniseDocument(name: string, head: Buffer): DocumentType | undefined {
  const [byName, byContent] = [typeByName(name), DOCUMENT_TYPES.find((type) => type.recognises(head))];
  return byName === PDF || byContent === TEXT ? (byName ?? byContent) : (byContent ?? byName);
}

export function typeByName(name: string): DocumentType | undefined {
  return DOCUMENT_TYPES.find(({ extension }) => extension?.test(name));
}

/** `name` is the one that CUPS is given, which a worker's or a dump's copy of the file may not have. */
export async function typeOfDocument(name: string, file: string): Promise<DocumentType | undefined> {
  return recogniseDocument(name, await readHead(file, HEAD_BYTES));
}
