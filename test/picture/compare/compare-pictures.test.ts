import { expect, test } from 'vitest';
import { comparePictures, diffPicture } from '../../../harness/picture/compare/compare-pictures.js';
import { Sheet } from '../../../harness/picture/sheet.js';
import { inStack } from '../../support/decoding.js';

const PARTS = {
  setup: '',
  word: '(small) show',
  hairline: '0 setlinewidth 10 60 moveto 90 0 rlineto stroke',
  tone: '0.6 setgray',
  colour: '0.8 0 0 setrgbcolor',
};
const VARIANTS = {
  same: [{}, 'same'],
  'another dither': [{ setup: '71 15 {dup mul exch dup mul add 1 exch sub 2 div} setscreen' }, 'noise'],
  'other glyph edges': [{ setup: '0.1 0.1 translate' }, 'noise'],
  'a lost word': [{ word: '(small) stringwidth rmoveto' }, 'changed', 'local'],
  'a lost hairline': [{ hairline: '' }, 'changed', 'local'],
  'half a millimetre': [{ setup: '1.42 0 translate' }, 'changed', 'shifted'],
  'a mirror image': [{ setup: '144 0 translate -1 1 scale' }, 'changed', 'mirrored'],
  'a turn': [{ setup: '144 144 translate 180 rotate' }, 'changed', 'turned'],
  'another tone': [{ tone: '0.48 setgray' }, 'changed', 'tone'],
  'lost colour': [{ colour: '0.3 setgray' }, 'changed', 'colour-lost'],
  'a blank page': [{ setup: '999 0 translate' }, 'changed', 'blank'],
};

function drawing(changes) {
  const { setup, word, hairline, tone, colour } = { ...PARTS, ...changes };
  return `gsave ${setup} /Times-Roman 6 selectfont 10 127 moveto (A line of text above the other) show
    10 120 moveto (Some very ) show ${word} ( text on a page) show 10 113 moveto (and one more line below it) show
    ${hairline} ${tone} 10 10 50 40 rectfill ${colour} 80 70 30 20 rectfill grestore showpage`;
}

/** The variants in one bit an ink, as a printer would get them. */
async function pagesAt(dpi) {
  const program = Object.values(VARIANTS).map(([changes]) => drawing(changes));
  const dots = dpi * 2;
  const data = await inStack(
    `gs -q -sDEVICE=pkmraw -r${dpi} -g${dots}x${dots} -o - - <<'END'\n${program.join('\n')}\nEND`,
  );
  const size = data.length / program.length;
  return program.map((_, index) => {
    const sheet = new Sheet({ width: 144, height: 144 }, { wantsDetail: true });
    const rgb = data.subarray((index + 1) * size - dots * dots * 3);
    for (let y = 0; y < dots; y++)
      sheet.addRgb(rgb.subarray(y * dots * 3), dots, {
        x: 0,
        y: (y * 72) / dpi,
        dotWidth: 72 / dpi,
        dotHeight: 72 / dpi,
      });
    return { resolution: { x: dpi, y: dpi }, picture: sheet.finish() };
  });
}

test.each([150, 300, 600])('at %i dpi, noise is tolerated and each change is named', async (dpi) => {
  const pages = await pagesAt(dpi);
  Object.entries(VARIANTS).forEach(([name, [, verdict, kind]], index) => {
    const found = comparePictures(pages[0], pages[index]);
    expect.soft([name, found.verdict, found.kind].join()).toBe([name, verdict, kind].join());
  });
});

const blank = (width, spill = 0) => ({ width, height: 9, dpi: 150, rgb: new Uint8Array(width * 27).fill(255), spill });

test('ink that falls off the sheet, and another size, are changes', () => {
  expect(comparePictures({ picture: blank(9) }, { picture: blank(9, 50) }).words).toBe('more ink falls off the sheet');
  expect(comparePictures({ picture: blank(9) }, { picture: blank(30) }).kind).toBe('size');
});

test('the picture of a difference shows lost ink in red', () => {
  const before = blank(9);
  before.rgb.fill(0, 0, 3);
  expect([...diffPicture(before, blank(12)).rgb.subarray(0, 6)]).toEqual([220, 30, 30, 255, 255, 255]);
});
