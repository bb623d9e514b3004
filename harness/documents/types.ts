import type { DocumentType } from './document-type.js';
import { PDF } from './pdf.js';

const DOCUMENT_TYPES: readonly DocumentType[] = [PDF];

export function recogniseDocument(path: string): DocumentType | undefined {
  return DOCUMENT_TYPES.find((type) => type.recognises(path));
}

/** A file of unknown type that was named directly is tried as a PDF. */
export function typeOfDocument(path: string): DocumentType {
  return recogniseDocument(path) ?? PDF;
}
