import { expect, test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { decoded, GRAPHICS_PDF, inStack, popplerPicture, similarity } from '../../../support/decoding.js';

const ghostscript = (device, dpi) =>
  inStack(`gs -q -dBATCH -dNOPAUSE -sDEVICE=${device} -r${dpi} -sOutputFile=- a.pdf`, { 'a.pdf': GRAPHICS_PDF });
const brother = (duplex) =>
  `\x1b%-12345X@PJL SET PAPER = A6\n@PJL ENTER LANGUAGE = PCL\n\x1bE${duplex}\x1b*b1030m7w\0\x03\x01\x86\xff\0\xff1030M\f`;

test.each([
  ['ljet4', 150, 'PCL'],
  ['cdj550', 150, 'PCL'],
  ['pxlcolor', 150, 'PCL XL'],
])("Ghostscript's %s looks like poppler's page", async (device, dpi, language) => {
  const job = await decoded(await ghostscript(device, dpi));
  expect(job.undecoded).toBeUndefined();
  expect(job.languages).toContain(language);
  expect(similarity(job.pictures[0], await popplerPicture(GRAPHICS_PDF, 1, 75))).toBeGreaterThan(0.8);
});

test("Brother's duplex command is a setting and leaves the picture alone", async () => {
  const [before, after] = [await decoded(brother('')), await decoded(brother('\x1b&l0S'))];
  expect(after.settings).toContainEqual({ name: 'ESC &l#S (duplex)', value: '0', after: 0 });
  expect(after.pages).toMatchObject([{ duplex: 'none', paper: { name: 'A6' } }]);
  expect(after.pictures[0].rgb.some((level) => level < 255)).toBe(true);
  expect(Buffer.compare(after.pictures[0].rgb, before.pictures[0].rgb)).toBe(0);
});

test.each([
  ['a page that never ends', '\x1bE\x1b*b1W\xff', /middle of a page/],
  ['text', '\x1bE\x1b&l2AHello\f', /text/],
  ['a PCL XL session that never ends', ') HP-PCL XL;1;1\n\xd1X\x02X\x02\xf8\x89\xc0\0\xf8\x86A', /middle of a session/],
])('%s cannot be decoded', async (_, data, why) => {
  expect((await decoded(data)).undecoded.why).toMatch(why);
});

test('damaged PCL XL is never taken for the original', async () => {
  const page = '0 0 moveto 50 60 lineto stroke /Courier 9 selectfont 9 9 moveto (a) show showpage';
  await expectDamageDetected(
    await inStack(`gs -q -dBATCH -sDEVICE=pxlmono -r75 -g99x99 -dNOPAUSE -o - -c '${page}'`),
    25,
  );
});
