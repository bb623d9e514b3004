import { beforeAll, expect, test } from 'vitest';
import { decoded, GRAPHICS_PDF, inStack } from '../../../support/decoding.js';
import { decodedInDetail, expectSameDots } from '../../../support/round-trip.js';

const draw = (device) =>
  inStack(`gs -q -dBATCH -dNOPAUSE -dFIXEDMEDIA -sPAPERSIZE=a4 -r300 -sOutputFile=- ${device} -f a.pdf`, {
    'a.pdf': GRAPHICS_PDF,
  });

/** Uncompressed rows, so that `expectSameDots` can read them. */
function asPcl(pbm) {
  const [header, width] = /^P4\n(?:#.*\n)?(\d+) \d+\n/.exec(pbm.toString('latin1', 0, 200));
  const bytes = Math.ceil(width / 8);
  const rows = pbm.toString('latin1', header.length).replace(new RegExp(`[^]{${bytes}}`, 'g'), `\x1b*b${bytes}W$&`);
  return `\x1bE\x1b&l26a0E\x1b*t300R\x1b*r1A${rows}\x1b*rB\f\x1bE`;
}

let output;
beforeAll(async () => {
  output = await draw('-sDEVICE=gdi');
});

test("the gdi device's page has the dots of Ghostscript's raster", async () => {
  const job = await decodedInDetail(output);
  // With the gdi device's origin, the halftone is the same.
  const pbm = await draw("-sDEVICE=pbmraw -c '<< /Margins [-120 -150] >> setpagedevice'");
  expectSameDots(job, await decodedInDetail(asPcl(pbm)));
  expect(job.pages).toMatchObject([{ paper: { name: 'A4' }, resolution: { x: 300, y: 300 }, copies: 1 }]);
});

test('a bitmap that is never printed cannot be decoded', async () => {
  const { undecoded } = await decoded(output.toString('latin1').replace('$PJL PRINT 4\r\n', ''));
  expect(undecoded.invalid.rule).toBe('the last bitmap is not printed');
});
