import { readdirSync, readFileSync } from 'node:fs';
import { PDFDocument } from 'pdf-lib';
import { expect, test } from 'vitest';
import { pictureDpi } from '../../../../harness/picture/sheet.js';
import { decoded, GRAPHICS_PDF, inStack, popplerPicture, similarity } from '../../../support/decoding.js';
import { project } from '../../../support/project.js';
import { onePage, pdfOf } from './samples.js';

const program = (setup, { title = 'a', page = '9 9 20 20 rectfill' } = {}) =>
  `%!PS-Adobe-3.0\n%%Title: (${title})\n<</PageSize[72 72]>>setpagedevice\n${setup}\n%%Page: 1 1\n${page} showpage\n%%EOF\n\x04`;
const settingsOf = (job) => Object.fromEntries(job.settings.map(({ name, value }) => [name, value]));

test('what PostScript asks of the device is a setting, and a page is drawn once however many copies', async () => {
  const job = await decoded(
    program(`<</NumCopies 2/Duplex true/Collate true/Maker<</Staple 3>>/HWResolution[600 600]>>setpagedevice
statusdict begin true settumble 2 setpapertray /manualfeed true def end
%%BeginFeature: *Toner Save\n7 makersoperator\n%%EndFeature\n%RBINumCopies: 2`),
  );
  expect(job.undecoded).toBeUndefined();
  expect(job.pages).toEqual([{ paper: { width: 72, height: 72 }, duplex: 'short-edge', collate: true, copies: 2 }]);
  expect(job.pictures[0].width).toBe(150);
  expect(settingsOf(job)).toMatchObject({
    'setpagedevice Maker Staple': '3',
    'statusdict setpapertray': '[2]',
    'statusdict manualfeed': 'true',
    'feature *Toner': 'Save: 7 makersoperator',
    'unknown operator makersoperator': '7',
    '%RBINumCopies': '2',
  });
});

test('#copies counts, and a large page gets a lower resolution', async () => {
  const job = await decoded(program('/#copies 3 def <</PageSize[2000 3000]>>setpagedevice'));
  expect(job.undecoded).toBeUndefined();
  expect(job.pages).toMatchObject([{ copies: 3 }]);
  expect(job.pictures[0].dpi).toBe(pictureDpi(2000, 3000));
});

test('a title is metadata, but its look-alike in a string is not', async () => {
  const bodyOf = async (parts) => (await decoded(program('', parts))).body;
  const shown = (text) => ({ page: `/Courier 6 selectfont 0 9 moveto (\n%%Title: ${text}\n) show` });
  expect(await bodyOf({ title: 'a' })).toBe(await bodyOf({ title: 'longer' }));
  expect(await bodyOf(shown('a'))).not.toBe(await bodyOf(shown('b')));
});

test('a job with no page is not invalid', async () => {
  expect((await decoded('%!\n1 pop\n')).undecoded).toEqual({
    why: expect.stringMatching(/no page/),
    hash: expect.any(String),
  });
});

test.each([program(''), pdfOf(onePage(''))])('pictures have the resolution that is asked for (%#)', async (data) => {
  const here = project({ 'job.prn': data });
  await here.start(['inspect', 'job.prn', '--dpi', '600', '--png', 'pages']);
  const [png] = readdirSync(here.path('pages'));
  expect(readFileSync(here.path(`pages/${png}`)).readUInt32BE(16)).toBe(600);
});

test("a PDF, and ps2write's PostScript of it, look as poppler draws them", async () => {
  const script = 'gs -q -sDEVICE=ps2write -dLastPage=1 -o - a.pdf';
  const expected = await popplerPicture();
  for (const data of [readFileSync(GRAPHICS_PDF), await inStack(script, { 'a.pdf': GRAPHICS_PDF })]) {
    const job = await decoded(data);
    expect(job.undecoded).toBeUndefined();
    expect(job.pages[0].copies).toBeUndefined();
    expect(similarity(job.pictures[0], expected)).toBeGreaterThan(0.95);
  }
});

test("PDFs that differ in metadata have one body, but pdftopdf's copies are a setting", async () => {
  const job = async (title, copies) => {
    const document = await PDFDocument.create();
    document.setTitle(title);
    document.addPage([72, 72]);
    const text = Buffer.from(await document.save({ useObjectStreams: false })).toString('latin1');
    return decoded(text.replace('\n', `\n%%PDFTOPDFNumCopies : ${copies}\n`));
  };
  const [a, b, c] = [await job('a', 1), await job('longer', 1), await job('a', 2)];
  expect([a.documentName, a.body, c.pages[0].copies]).toEqual(['a', b.body, 2]);
  expect(c.body).not.toBe(a.body);
});
