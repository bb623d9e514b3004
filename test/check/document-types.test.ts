import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { expect } from 'vitest';
import { driver, OVERLAID, ppd } from '../support/printers.js';
import { project, ROOT, slowTest } from '../support/project.js';

const bundled = (name) => ({ [`docs/${name}`]: readFileSync(`${ROOT}/docs-formats/${name}`) });
const like = (pattern) => expect.stringMatching(pattern);
const DUPLEX = `*OpenUI *Duplex: PickOne
*DefaultDuplex: None
*Duplex None: "<</Duplex false>>setpagedevice"
*Duplex DuplexNoTumble: "<</Duplex true/Tumble false>>setpagedevice"
*CloseUI: *Duplex`;

/** A printer whose only filter is the stack's `filter`, with sed scripts applied to its options and to the document. */
function printer(name, filter, { options = '', input = '', file = '"$TMPDIR/input"' } = {}) {
  const types = ['image/png', 'image/jpeg', 'image/tiff', 'text/plain', 'application/postscript'];
  const lines = [...types.map((type) => `*cupsFilter: "${type} 0 to-${name}"`), '*ColorDevice: True', DUPLEX];
  // In a real chain, too, another filter rewrites the PDF of texttopdf.
  const rewrite = filter === 'texttopdf' ? 'pdftocairo -pdf - -' : 'cat';
  return {
    [`ppds/${name}.ppd`]: ppd(...lines).replace('"0 0 595 842"', '"18 18 577 824"'),
    [`overlay/usr/lib/cups/filter/to-${name}`]: `#!/bin/bash
LC_ALL=C sed '${input}' "$6" >"$TMPDIR/input"
/usr/lib/cups/filter/${filter} "$1" "$2" "$3" "$4" "$(sed '${options}' <<<"$5")" ${file} | ${rewrite}`,
  };
}

/** Each case's findings and unjudged checks, by PPD, and by document if there are several. */
async function remarks(files, ...words) {
  const { results, output } = await project(files).run([...OVERLAID, '--doc-types', 'all', '--check', ...words]);
  expect(results, output).toBeDefined();
  const hasSeveral = new Set(results.cases.map(({ doc }) => doc)).size > 1;
  return Object.fromEntries(
    results.cases.map(({ ppd, doc, findings, unjudged = [], message }) => [
      ppd.replace('.ppd', hasSeveral ? ` ${doc}` : ''),
      findings
        ? [...findings, ...unjudged].map((each) => `${each.check}: ${each.message ?? each.why}`).join('; ')
        : message,
    ]),
  );
}

slowTest('a mirrored PNG, JPEG or TIFF image is found', async () => {
  const names = ['scan.tif', 'transparent.png', 'wide.jpg'];
  const files = {
    ...Object.assign({}, ...names.map(bundled)),
    ...printer('right', 'imagetopdf'),
    ...printer('mirrored', 'imagetopdf', { options: 's/^/mirror=true /' }),
  };
  const expected = names.flatMap((name) => [
    [`right ${name}`, ''],
    [`mirrored ${name}`, like(/^layout: expected page 1 .*, saw page 1 mirrored/)],
  ]);
  expect(await remarks(files)).toEqual(Object.fromEntries(expected));
});

slowTest("an image's scaling, position and margins are each checked", async () => {
  const files = {
    ...bundled('transparent.png'),
    ...printer('right', 'imagetopdf'),
    ...printer('scaling', 'imagetopdf', { options: 's/scaling=40/scaling=45/' }),
    ...printer('position', 'imagetopdf', { options: 's/top-left/top/' }),
    ...printer('left', 'imagetopdf', { options: 's/page-left=72/page-left=58/' }),
    ...printer('top', 'imagetopdf', { options: 's/page-top=72//' }),
  };
  const misplaced = like(/^layout: expected page 1 upright at .*, saw page 1 upright at /);
  expect(await remarks(files, '-o', 'scaling=40 position=top-left page-left=72 page-top=72')).toEqual({
    right: '',
    scaling: misplaced,
    position: misplaced,
    left: misplaced,
    top: misplaced,
  });
});

slowTest("an image's natural size comes from its resolution", async () => {
  const files = {
    ...bundled('scan.tif'),
    ...bundled('transparent.png'),
    ...bundled('wide.jpg'),
    ...printer('right', 'imagetopdf'),
    ...printer('ignores', 'imagetopdf', { options: 's/^/ppi=180 /' }),
  };
  expect(await remarks(files, '-o', 'natural-scaling=80')).toEqual({
    'right scan.tif': '',
    'right transparent.png': '',
    'right wide.jpg': '',
    'ignores wide.jpg': like(/^layout: expected/),
    'ignores scan.tif': like(/^layout: expected/),
    'ignores transparent.png': like(/^layout: expected/),
  });
});

slowTest('white dots in solid black are found', async () => {
  const square = (grey) => sharp({ create: { width: 200, height: 200, channels: 3, background: grey } }).png();
  const raster = 's/^/Resolution=200dpi /';
  const oneBit = `*OpenUI *Resolution: PickOne
*DefaultResolution: 200dpi
*Resolution 200dpi: "<</HWResolution[200 200]/cupsBitsPerColor 1/cupsColorSpace 3>>setpagedevice"
*CloseUI: *Resolution\n`;
  const files = {
    'docs/black.png': await square('#000').toBuffer(),
    'overlay/usr/share/almost.png': await square('#020202').toBuffer(),
    ...printer('right', 'imagetoraster', { options: raster }),
    ...printer('holes', 'imagetoraster', { options: raster, file: '/usr/share/almost.png' }),
  };
  for (const name of ['right', 'holes'])
    files[`ppds/${name}.ppd`] = files[`ppds/${name}.ppd`].replace('*ColorDevice: True', '') + oneBit;
  expect(await remarks(files)).toEqual({ right: '', holes: like(/^blank: expected solid black .* white dots in it$/) });
});

slowTest('a lost, cut, swapped or added line of a text is found, and a lost page', async () => {
  const text = (name, input) => printer(name, 'texttopdf', { input });
  const files = {
    'docs/notes': 'Hello\r\nworld\r\n\tGrüße, $5.\r\n\fThe second page\r\n',
    ...text('right', ''),
    ...text('lost', '2s/.*//'),
    ...text('cut', 's/5\\./5/'),
    ...text('swapped', '1{h;d};2G'),
    ...text('added', '3a more'),
    ...text('page', '$d'),
  };
  expect(await remarks(files)).toEqual({
    right: '',
    lost: 'blank: expected "world" in line 2 of sheet 1, saw all or part of it left blank',
    cut: like(/^blank: expected "Grüße, \$5\." in line 3 /),
    swapped: 'layout: expected "Hello" in line 1 of sheet 1, saw other text',
    added: like(/^layout: expected no ink beside the lines of sheet 1, saw ink in line 4/),
    page: 'pages: expected 2 pages, saw 1',
  });
});

slowTest("each of a text's margins is checked", async () => {
  const without = (side) => printer(side, 'texttopdf', { options: `s/page-${side}=[0-9]*//` });
  const line = 'The quick brown fox jumps over the lazy dog, and then it runs home.\n';
  const files = {
    'docs/fox.txt': line.repeat(4),
    ...printer('all', 'texttopdf'),
    ...printer('left', 'texttopdf', { options: 's/page-left=56/page-left=48/; s/page-right=200/page-right=208/' }),
    ...Object.assign({}, ...['right', 'top', 'bottom'].map(without)),
  };
  expect(await remarks(files, '-o', 'page-left=56 page-right=200 page-top=90 page-bottom=675')).toEqual({
    all: '',
    left: like(/^layout: expected the text of sheet 1 56 pt from the left .*, saw it 4[789] pt from the left/),
    right: like(/^(pages|layout): expected/),
    top: like(/^(pages|layout): expected/),
    bottom: 'pages: expected 2 pages, saw 1',
  });
});

slowTest('the copies and duplex that a PostScript job sets count as asked for', async () => {
  const files = {
    ...bundled('two-copies.ps'),
    ...printer('right', 'pstops'),
    ...printer('copies', 'pstops', { input: 's|/NumCopies 2||' }),
    ...printer('duplex', 'pstops', { input: 's|/Duplex true||' }),
    ...printer('page', 'pstops', { input: '/(Back)/,/arc fill/d' }),
  };
  expect(await remarks(files)).toEqual({
    right: '',
    copies: 'copies: expected 2 copies, saw 1',
    duplex: 'duplex: expected long-edge duplex, saw one-sided',
    page: like(/^blank: expected ink on every page, saw page 2 blank/),
  });
  expect(await remarks(files, '--grep', 'right', '-o', 'copies=3')).toEqual({
    right: 'copies: both the document and an option set the copies',
  });
});

slowTest('a blank test page is found, and a mirrored raster page', async () => {
  const files = {
    ...bundled('page.pwg'),
    ...bundled('testprint'),
    ...driver('blank', 'gs -q -sDEVICE=pdfwrite -sPAPERSIZE=a4 -o - -c showpage'),
    ...driver(
      'mirrored',
      `/usr/bin/pdftops "$TMPDIR/input" - | sed 's|^%%EndSetup|<</BeginPage {pop 595 0 translate -1 1 scale}>> setpagedevice\\n&|'`,
    ),
  };
  expect(await remarks(files, '--grep', 'blank.*testprint|mirrored.*pwg')).toEqual({
    'blank testprint': like(/^blank: expected ink on 1 page/),
    'mirrored page.pwg': like(/^orientation: .* mirrored/),
  });
});

slowTest('what has no reference is reported as not judged', async () => {
  const files = {
    'docs/latin1.txt': Buffer.from('Grüße\n', 'latin1'),
    'docs/mac.txt': 'one\rtwo\r',
    'docs/wide.txt': 'a 漢字\n',
    ...bundled('scan.tif'),
    ...printer('right', 'texttopdf', { file: '<(echo text)' }),
  };
  expect(await remarks(files, '-o', 'scaling=200')).toEqual({
    'right latin1.txt': like(/^blank: the text is not UTF-8/),
    'right mac.txt': like(/^blank: the text has a carriage return alone/),
    'right wide.txt': like(/^blank: the text has U\+6F22, /),
    'right scan.tif': like(/^blank: the image is split over several sheets/),
  });
});

slowTest('raster and the test page print, replay and give the same bytes twice', async () => {
  const here = project({ ...bundled('page.pwg'), ...bundled('testprint') });
  const words = ['--ppds', 'installed:sample-laserjet.ppd.gz', '--docs', 'docs', '--doc-types', 'all'];
  const { results } = await here.run([...words, '--debug', '--repeat', '2', '--check']);
  expect(results.cases).toMatchObject([
    { doc: 'page.pwg', status: 'passed', filters: expect.arrayContaining(['rastertopdf']), unjudged: [] },
    {
      doc: 'testprint',
      status: 'passed',
      filters: expect.arrayContaining(['bannertopdf']),
      unjudged: [{ check: 'layout' }],
    },
  ]);
});
