import { isUtf8 } from 'node:buffer';
import { fileKind } from '../system/archives/file-kind.js';
import { readHead } from '../system/read-head.js';
import type { DocumentType } from './document-type.js';

/** About 250 full pages. */
const MAX_BYTES = 2 ** 20;
const CONTROL_CHARACTER = /[\0-\x07\x0e-\x1a\x1c-\x1f\x7f]/;
/** Printable files that CUPS does not take for plain text: a PPD, a command file and printer data. */
const OTHER_TYPE = /^(\xef\xbb\xbf)?\s*(\*PPD-Adobe|#CUPS-COMMAND)|^\x1b/;
const UTF_16 = /^(\xff\xfe|\xfe\xff)/;

export const TEXT: DocumentType = {
  name: 'text',
  recognises(head) {
    const start = head.toString('latin1');
    return fileKind(head) === undefined && !CONTROL_CHARACTER.test(start) && !OTHER_TYPE.test(start);
  },
  extension: /\.txt$/i,

  async countPages(file) {
    return (await readHead(file, MAX_BYTES)).toString('latin1').trimEnd().split('\f').length;
  },

  async reference(file) {
    const data = await readHead(file, MAX_BYTES + 1);
    if (data.length > MAX_BYTES) return { kind: 'none', why: `the text has more than ${MAX_BYTES / 2 ** 20} MB` };
    if (isUtf8(data)) return { kind: 'text', text: new TextDecoder().decode(data) };
    const what = UTF_16.test(data.toString('latin1', 0, 2)) ? 'is UTF-16' : 'is not UTF-8';
    return { kind: 'none', why: `the text ${what}, and CUPS reads only UTF-8` };
  },
};
