import { expect, test } from 'vitest';
import { decoded, inStack, popplerPicture, similarity } from '../../../support/decoding.js';
import { project } from '../../../support/project.js';

const COLOURS = '3 2 8 [3 0 0 2 0 0] <ff0000 00ff00 0000ff 000000 ffff00 ffffff> false 3 colorimage';
const GREYS = '3 2 4 [3 0 0 2 0 0] <0480 cf00> image';
const MASK = '3 2 true [3 0 0 2 0 0] <a0 c0> imagemask';
const ROTATION = '\xf8\x29\x76';

/** The rectangle after the image shows that the axes are turned back. */
const drawn = (device, angle, image) =>
  inStack(`gs -q -dBATCH -dNOPAUSE -sDEVICE=${device} -r150 -sPAPERSIZE=a6 -o - -c 'gsave
    150 200 translate ${angle} rotate 120 60 scale ${image} grestore 20 20 30 10 rectfill showpage'`);

test.each([
  [90, COLOURS],
  [180, COLOURS],
  [270, COLOURS],
  [90, GREYS],
  [270, MASK],
])('an image that is turned by %i degrees is drawn as poppler draws it (%#)', async (angle, image) => {
  const data = await drawn('pxlcolor', angle, image);
  expect(data.toString('latin1')).toContain(ROTATION);
  const reference = await popplerPicture(project({ pdf: await drawn('pdfwrite', angle, image) }).path('pdf'));
  const { pictures } = await decoded(data);
  for (const channel of [0, 1, 2]) expect(similarity(pictures[0], reference, channel)).toBeGreaterThan(0.97);
});

test('another angle cannot be decoded', async () => {
  const data = await drawn('pxlcolor', 90, COLOURS);
  const slanted = data.toString('latin1').replace(/..(?=\xf8\x29\x76)/s, '\x2d\0');
  expect((await decoded(slanted)).undecoded.why).toMatch(/not a right angle/);
});
