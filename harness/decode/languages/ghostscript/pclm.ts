// PCLm, the Wi-Fi Alliance's subset of PDF whose pages are strips of an image. It is read as Ghostscript's pclm device,
// cups-filters' rastertopclm and hpcups write it.
import type { Decoder } from '../../decoder.js';
import type { Equivalences } from '../../model.js';
import { readControlD } from './extent.js';
import { PDF } from './pdf.js';

const SIGNATURE = /^%PDF-1\.\d\r?\n%PCLm/;

/** A printer reads PCLm as it arrives, and not as any PDF. So the order and spelling of all else must stay. */
const EQUIVALENCES = {
  strips: { name: 'how strips are compressed', reason: 'Each is decoded to dots, and its filter is a setting.' },
  offsets: { name: 'lengths or offsets', reason: 'They follow from the strips, and are verified.' },
  names: { name: 'which strips are marked as white', reason: 'A strip with that mark is verified to have no ink.' },
} satisfies Equivalences;

export const PCLM: Decoder = {
  language: 'PCLm',
  equivalences: EQUIVALENCES,
  unknownToFormat1: new RegExp(`^PCLm job ticket |${PDF.unknownToFormat1?.source}`),
  recognises: (head) => SIGNATURE.test(head.toString('latin1', 0, 32)),
  async decode(input, job) {
    // pdf-lib takes long to load.
    const { readPclm } = await import('./pclm-strips.js');
    await readPclm(input, job, EQUIVALENCES);
    readControlD(input, job);
  },
};
