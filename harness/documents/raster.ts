import type { DocumentType } from './document-type.js';

/** PWG, Apple and CUPS raster. */
export const RASTER: DocumentType = {
  recognises: (head) => /^(RaS[t23]|[t23]SaR|UNIRAST\0)/.test(head.toString('latin1')) && head.includes(0),
  extension: /\.(pwg|urf)$/i,
  reference: (file) => Promise.resolve({ kind: 'pages', file }),
};
