import { test } from 'vitest';
import { expectDamageDetected, splitBy } from '../../../support/damage.js';
import { GRAPHICS_PDF, inStack } from '../../../support/decoding.js';
import { flate, onePage, pdfOf, POSTSCRIPT, stream } from './samples.js';

const objects = splitBy(/\d+ 0 obj[^]*?endobj\s*|[^]+?(?=\d+ 0 obj|$)/y, ([text]) =>
  text.includes('/Image') ? 'strip' : text.includes('endobj') ? 'object' : 'other',
);

test('damaged PostScript is detected', () =>
  expectDamageDetected(Buffer.from(POSTSCRIPT), 6, {
    split: splitBy(/.*\n/y, ([line]) => (line.startsWith('%') ? 'comment' : 'code')),
    foreign: ['true setoverprint\n', '% \x03\n', 'clipsave\n', '5 setflat\n', '\x04', '/showpage {} def\n', 'quit\n'],
  }));

test('damaged PDF is detected', () => {
  const resources = '/Font<</F 5 0 R>>/XObject<</I 6 0 R>>/ExtGState<</G<</ca 0.5>>>>';
  const file = pdfOf([
    ...onePage('q /G gs 20 0 0 20 9 9 cm /I Do Q BT /F 20 Tf 9 40 Td (ab) Tj ET', resources),
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
    stream(
      flate('\0\x80'),
      '/Subtype/Image/Width 2/Height 1/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/FlateDecode',
    ),
  ]);
  return expectDamageDetected(Buffer.from(file, 'latin1'), 6, { split: objects });
});

test('damaged PCLm is detected', async () => {
  const script = 'gs -q -sDEVICE=pclm -r20 -g40x40 -dPDFFitPage -o /tmp/a a.pdf && cat /tmp/a';
  await expectDamageDetected(await inStack(script, { 'a.pdf': GRAPHICS_PDF }), 30, { split: objects });
});
