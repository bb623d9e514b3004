import { PDFDocument, PDFName } from 'pdf-lib';
import { expect, test } from 'vitest';
import { difference, viewOf } from '../support/decoding.js';

const UEL = '\x1b%-12345X';
const ROWS = '\x1b*r1A\x1b*b0M\x1b*b2W\xff\xff\x1b*rB';
const PCL = `\x1bE\x1b&l2a0O\x1b*t300R\x1b*o1M${ROWS}\f\x1bE`;
const COMMENTS = '@PJL COMMENT made by a\r\n@PJL COMMENT TRAY=1 version 1.0\r\n@PJL COMMENT OID_ATT_SIDES ONE;\r\n';
const pwgHeader = Buffer.alloc(1796);
pwgHeader.write('PwgRaster');
const PWG_FIELDS = { 276: 72, 280: 72, 372: 1, 376: 1, 384: 8, 388: 8, 392: 1, 400: 18, 512: 100 };
for (const [offset, value] of Object.entries(PWG_FIELDS)) pwgHeader.writeUInt32BE(value, Number(offset));
pwgHeader.write('\0vendor1', 580);

const JOBS = {
  PJL: `${UEL}@PJL\r\n${COMMENTS}@PJL SET USER="\xe9"\r\n@PJL SET IMAGELEN=9\r\n@PJL ENTER LANGUAGE=PCL\r\n${PCL}${UEL}@PJL EOJ\r\n`,
  PRESCRIBE: `!R! sem6; EXIT;${PCL}`,
  PCL,
  'PCL XL':
    ') HP-PCL XL;2;0;one\n\xd1\x58\x02\x58\x02\xf8\x89\xc0\0\xf8\x86\x41\xc0\x01\xf8\x26\x43\xc0\x01\xf8\x03\x6a\x85\x44\x42',
  PWG: `RaS2${pwgHeader.toString('latin1')}\0\0\x80`,
  'ESC/P': '\x1b@\x1bU\x01\x1b*\x01\x01\0\xff\r\f\x1b@',
  'ESC/P2':
    '\x1b@\x1b(R\x08\0\0REMOTE1TI\x02\0ab\x1b\0\0\0\x1b(D\x04\0\x40\x38\x28\x28\x1bi\0\0\x01\x01\0\x01\0\xff\f\x1b@',
  PostScript: `\x04%!PS-Adobe-3.0
%%Creator: one
%%For: (ann)
%%Pages: 1
%%BoundingBox: 0 0 72 72
%%LanguageLevel: 2
%%DocumentMedia: a 72 72 0 () ()
%%+ b 72 72 0 () ()
%%DocumentSuppliedResources: font AAAAAA+F
%%+ font AAAAAA+G
%%EndComments
%%BeginResource: font AAAAAA+F
%%EndResource
%%BeginFeature: *Pin Set
(1 2) pop
%%EndFeature
<</PageSize[72 72]>>setpagedevice
60 45 {pop} setscreen <</JobTimeout 0>> setuserparams
%%Page: 1 1
%%BeginData: 1 ASCII Lines
9 9 20 20 rectfill
%%EndData
showpage
%%Trailer
%%EOF
`,
};

async function pdf(change) {
  const document = await PDFDocument.create({ updateMetadata: false });
  const page = document.addPage([72, 72]);
  change?.(document, page);
  return Buffer.from(await document.save({ useObjectStreams: false })).toString('latin1');
}

const views = new Map();
async function compared(before, after) {
  expect(after).not.toBe(before);
  for (const bytes of [before, after]) {
    if (!views.has(bytes)) views.set(bytes, await viewOf(bytes));
    expect(views.get(bytes).undecoded).toBeUndefined();
  }
  const { verdict, settings } = difference(views.get(before), views.get(after));
  return { verdict, names: settings.map(({ name }) => name) };
}
const setting = (name) => ({ verdict: 'settings', names: expect.arrayContaining([name]) });

test.each([
  ['PJL', 'white space outside a command', UEL, `\n${UEL}`],
  ['PJL', 'white space outside a command', UEL, `${UEL}\r\n`],
  ['PJL', 'PJL line without a line feed', 'EOJ\r\n', 'EOJ'],
  ['PJL', '@PJL SET USER', '\xe9', '\xe8'],
  ['PJL', '@PJL SET IMAGELEN', '=9', '=8'],
  ['PJL', '@PJL COMMENT TRAY', 'TRAY=1', 'TRAY=2'],
  ['PJL', '@PJL COMMENT', 'ONE;', 'TWO;'],
  ['PRESCRIBE', '!R! sem', 'sem6', 'sem7'],
  ['PRESCRIBE', 'white space after PRESCRIBE', 'EXIT;', 'EXIT;\n'],
  ['PCL', 'line ends outside a page', /^/, '\n'],
  ['PCL', 'line ends outside a page', '\f', '\f\r\n'],
  ['PCL', 'page without a form feed', '\f', ''],
  ['PCL', 'highest compression mode', '0M\x1b*b2W\xff\xff', '2M\x1b*b2W\xff\xff'],
  ['PCL', 'ESC *r#C (end raster and reset)', '*rB', '*rC'],
  ['PCL', 'escape sequence without a final capital', '300R', '300r'],
  ['PCL', 'the order of commands', `\x1b*o1M${ROWS}`, `${ROWS}\x1b*o1M`],
  ['PCL XL', 'PCL XL BeginPage MediaSource', '\x01\xf8\x26', '\x02\xf8\x26'],
  ['PCL XL', 'colour space', '\x01\xf8\x03', '\x02\xf8\x03'],
  ['PWG', 'VendorData', 'vendor1', 'vendor2'],
  ['PWG', 'sync word', /^RaS2(.*)\0\0\x80$/s, 'RaS3$1\x80'],
  ['ESC/P', 'padding', /^/, '\0\0'],
  ['ESC/P', 'bit image mode', '*\x01', '*\x02'],
  ['ESC/P', 'paper feed outside a page', '\f', '\f\n'],
  ['ESC/P', 'the order of commands', /(\x1bU\x01)(.*\r)/s, '$2$1'],
  ['ESC/P2', 'ink', '\x1bi\0', '\x1bi\x40'],
  ['ESC/P2', 'raster compression', '\0\x01\x01\0\x01\0\xff', '\x01\x01\x01\0\x01\0\0\xff'],
  ['ESC/P2', 'Remote TI (set the clock)', 'TI\x02\0ab', ''],
  ['PostScript', 'bytes before %!', '%!', ' %!'],
  ['PostScript', 'Ctrl-D (end of job)', '%!', '\n%!'],
  ['PostScript', 'Ctrl-D (end of job)', '%%Page:', '\x04\n%%Page:'],
  ['PostScript', '%! (first line)', '%!PS-Adobe-3.0', '%!'],
  ['PostScript', '%%Pages', 'Pages: 1', 'Pages: 3'],
  ['PostScript', '%%Pages', 'Pages: 1', 'Pages 1'],
  ['PostScript', '%%Page', 'Page: 1 1', 'Page: 1 2'],
  ['PostScript', '%%BoundingBox', '0 0 72 72', '0 0 9 9'],
  ['PostScript', '%%LanguageLevel', 'Level: 2', 'Level: 3'],
  ['PostScript', '%%For', 'ann', 'bob'],
  ['PostScript', '%%DocumentMedia', '+ b', '+ c'],
  ['PostScript', '%%EndComments', '%%EndComments\n', ''],
  ['PostScript', '%%EOF', '%%EOF\n', ''],
  ['PostScript', '%%BeginData', '1 ASCII', '2 ASCII'],
  ['PostScript', 'feature *Pin', '(1 2)', '(1  2)'],
  ['PostScript', 'setscreen', '60 45', '30 45'],
  ['PostScript', 'setuserparams JobTimeout', 'Timeout 0', 'Timeout 900'],
])('%s: %s is a setting (%#)', async (language, name, from, to) => {
  expect(await compared(JOBS[language], JOBS[language].replace(from, to))).toEqual(setting(name));
});

test.each([
  ['PJL', 'metadata', 'by a', 'by b'],
  ['PJL', 'metadata', 'version 1.0', 'version 1.10'],
  ['PJL', 'rendering', /\r\n/g, '\n'],
  ['PJL', 'rendering', /=9(.*)2W\xff\xff/s, '=10$013W\xff\xff\0'],
  ['PCL', 'rendering', '2a0O', '2A\x1b&l0O'],
  ['PCL XL', 'metadata', 'one', 'two'],
  ['ESC/P2', 'metadata', 'ab', 'cd'],
  ['PostScript', 'metadata', 'one', 'two'],
  ['PostScript', 'rendering', /AAAAAA/g, 'BBBBBB'],
  ['PostScript', 'rendering', 'showpage', `<~\n%A${'b'.repeat(63)}\n%Abcd~> pop showpage`],
])('%s: noise stays %s (%#)', async (language, verdict, from, to) => {
  const after = JOBS[language].replace(from, to);
  expect(await compared(JOBS[language], after)).toEqual({ verdict, names: [] });
});

test.each([
  '@EJL JI ID="7" DATE="2024/01/02 03:04:05"',
  '@EJL JI DATE="2024/01/02 03:04:05" ID="7"',
  '@PJL SET TIMESTAMP=20240102030405',
  '@PJL SET TIMESTAMP=2024/01/02 03:04:05',
  '@PJL JOB TIMESTAMP="01/02/2024"',
  '@PJL SET JOBATTR="JobAcct4=20240102030405"',
  '@PJL SET OKIAUXJOBINFO DATA="ReceptionTime=00:00:00 2024/01/02"',
  '@PJL DEFAULT SERVICEDATE=20240102',
  '@PJL COMMENT="Username: ann; App Filename: a; 1-2-2024"',
])('the date in %s is no setting, but its form and the rest of the line are', async (line) => {
  const job = `${UEL}${line}\n${PCL}`;
  expect(await compared(job, job.replace('2024', '2025'))).toEqual({ verdict: 'rendering', names: [] });
  expect((await compared(job, job.replace('2024', '24'))).verdict).toBe('settings');
  expect((await compared(job, job.replace(/"7"|ann|(?=\n)/, '"8"'))).verdict).toBe('settings');
});

test.each([
  ['bytes before %PDF-', /^/, '\n'],
  ['%PDF- (first line)', '1.7', '2.0'],
  ['bytes after %%EOF', /$/, '\n\0'],
  ['PDF cross-reference fault', '0000000016', '0000000019'],
  ['PDF cross-reference fault', /startxref\n\d+/, 'startxref\n5'],
  ['PDF cross-reference fault', /startxref\n\d+/, 'startxref\n16'],
  ['%Ticket-1.0', '\n', '\n%Ticket-1.0\n'],
])('PDF: %s is a setting (%#)', async (name, from, to) => {
  const before = await pdf();
  expect(await compared(before, before.replace(from, to))).toEqual(setting(name));
});

test('PDF: output intents and overprinting are settings, and a title that moves every offset is not', async () => {
  const before = await pdf();
  const intent = ({ catalog, context }) => catalog.set(PDFName.of('OutputIntents'), context.obj([{ S: 'GTS_PDFX' }]));
  const overprint = ({ context }, { node }) => node.setExtGState(PDFName.of('G'), context.obj({ OP: true }));
  expect(await compared(before, await pdf(intent))).toEqual(setting('PDF OutputIntents'));
  expect(await compared(before, await pdf(overprint))).toEqual(setting('PDF ExtGState OP'));
  expect(await compared(before, await pdf((each) => each.setTitle('a')))).toEqual({ verdict: 'metadata', names: [] });
});
