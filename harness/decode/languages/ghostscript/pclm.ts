// PCLm, the Wi-Fi Alliance's subset of PDF whose pages are strips of an image. It is read as Ghostscript's pclm device
// and cups-filters' rastertopclm write it.
import type { Decoder } from '../../decoder.js';
import { PDF } from './pdf.js';

const SIGNATURE = /^%PDF-1\.\d\r?\n%PCLm/;
const STRIP = /<<((?:(?!<<|>>)[^])*?\/Subtype\s*\/Image[^]*?)>>\s*stream/g;
const SEARCHED_BYTES = 1 << 26;

/** A printer takes only the strips that its attributes describe. */
export const PCLM: Decoder = {
  language: 'PCLm',
  recognises: (head) => SIGNATURE.test(head.toString('latin1', 0, 32)),
  async decode(input, job, context) {
    const text = input.peek(SEARCHED_BYTES).toString('latin1');
    const strips = [...text.matchAll(STRIP)].map(
      ([, entries = '']) =>
        (key: string) =>
          valueIn(entries, key),
    );
    job.setting('PCLm strip height', Math.max(0, ...new Set(strips.map((strip) => Number(strip('Height'))))));
    for (const strip of strips)
      for (const key of ['Width', 'ColorSpace', 'BitsPerComponent', 'Filter'])
        job.uses(`PCLm strip ${key}`, strip(key));
    await PDF.decode(input, job, context);
  },
};

function valueIn(entries: string, key: string): string {
  return new RegExp(`/${key}\\s*\\[?\\s*/?(\\w+)`).exec(entries)?.[1] ?? '';
}
