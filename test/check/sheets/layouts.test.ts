import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { driver, ppd } from '../../support/printers.js';
import { project, ROOT, slowTest } from '../../support/project.js';

const documentOf = (name) => ({ [`docs-pdf/${name}`]: readFileSync(`${ROOT}/docs-layouts/${name}`) });
const FOUR_PAGES = documentOf('four-pages.pdf');
const withMargins = (...lines) => ppd(...lines).replace('"0 0 595 842"', '"18 18 577 824"');

const PDFTOPDF = 'FINAL_CONTENT_TYPE=application/pdf /usr/lib/cups/filter/pdftopdf "$1" "$2" "$3" "$4"';
const withPageDevice = (entry) =>
  `>"$TMPDIR/a"; /usr/bin/pdftops "$TMPDIR/a" - | sed 's|^%%EndSetup|<<${entry}>> setpagedevice\\n&|'`;
const COVER = withPageDevice('/EndPage {exch pop 2 ne dup {initgraphics 1 setgray 440 240 110 100 rectfill} if}');
const SHRINK = withPageDevice('/BeginPage {pop 0.5 0.5 scale}');

/**
 * Prints each row's options on a real queue, and on one whose filter has a fault: it uses the row's other options, or
 * redirects its output to the row's command. Expects no remark from the first, and the row's finding from the second.
 */
async function expectFound(document, rows) {
  const caseOf = (options, index) => `PageSize=A4 ${options} job-billing=row${index}`;
  const branches = rows.map(([options, fault], index) => {
    const [used, pipe] = fault.startsWith('>') ? [options, fault] : [fault, ''];
    return `*row${index}\\ *) ${PDFTOPDF} "PageSize=A4 ${used}" "$6" ${pipe};;`;
  });
  const { results } = await project({
    ...document,
    'control/a_test.toml': `path_ppds = "ppds"\noption_cases = ${JSON.stringify(rows.map(([options], index) => caseOf(options, index)))}`,
    'ppds/right.ppd': withMargins('*cupsFilter: "application/vnd.cups-pdf 0 -"', '*cupsManualCopies: True'),
    'ppds/wrong.ppd': withMargins('*cupsFilter: "application/pdf 0 faulty"', '*cupsManualCopies: True'),
    'overlay/usr/lib/cups/filter/faulty': `#!/bin/bash\ncase "$5 " in\n${branches.join('\n')}\nesac\n`,
  }).run(['--overlay', 'overlay', '--check', '--grep', 'row']);
  const remarksOf = (name, index) => {
    const { findings, unjudged, message } = results.cases.find(
      (each) => each.ppd === name && each.options['job-billing'] === `row${index}`,
    );
    return findings
      ? [...findings, ...unjudged].map((each) => `${each.check}: ${each.message ?? each.why}`)
      : [message];
  };
  expect(
    rows.map(([options], index) => [options, remarksOf('right.ppd', index), remarksOf('wrong.ppd', index)]),
  ).toEqual(rows.map(([options, , message]) => [options, [], [expect.stringMatching(message)]]));
}

slowTest('faults of number-up, its order and its border are found', () =>
  expectFound(FOUR_PAGES, [
    ['number-up=2', 'number-up=4', /^pages: expected 2 pages, saw 1$/],
    [
      'number-up=4',
      'number-up=6',
      /^layout: expected page 1 upright at x \d+ to \d+, y \d+ to \d+ pt on sheet 1, saw /,
    ],
    ['number-up=4 number-up-layout=tblr', 'number-up=4', /^layout: expected page 2 upright at .*, saw page 3 upright/],
    ['number-up=9 number-up-layout=rlbt', 'number-up=9 number-up-layout=lrbt', /^layout: expected page 1 /],
    [
      'number-up=6 fit-to-page page-border=single',
      'number-up=6 fit-to-page',
      /^layout: expected a border around page 1 /,
    ],
    ['number-up=16', 'number-up=16 page-border=single', /^layout: expected no ink beside the pages/],
    [
      'page-border=double fit-to-page page-ranges=1',
      'fit-to-page page-ranges=1',
      /^layout: expected a border around page 1 /,
    ],
    [
      'number-up=4 fit-to-page page-left=40 page-bottom=50',
      'number-up=4 fit-to-page',
      /^layout: expected page 1 upright .* saw page 1 upright/,
    ],
    ['number-up=4', COVER, /^blank: .* page 4 .* a part of it/],
  ]),
);

slowTest('faults in the choice and the order of the sheets are found', () =>
  expectFound(FOUR_PAGES, [
    ['page-set=even', 'page-set=odd', /^pages: expected pages 2, 4, saw pages 1, 3$/],
    ['number-up=2 page-set=odd', 'number-up=2 page-ranges=2', /^layout: expected page 1 .* saw page 3 /],
    ['number-up=2 page-ranges=2', 'number-up=2 page-ranges=1', /^layout: expected page 3 .* saw page 1 /],
    [
      'outputorder=reverse page-ranges=2-3',
      'page-ranges=2-3',
      /^pages: expected pages 3, 2 in that order, saw pages 2, 3$/,
    ],
    [
      'number-up=2 copies=2 Collate=True',
      'number-up=2',
      /^copies: expected collated copies, saw pages 1\+2, 1\+2, 3\+4/,
    ],
  ]),
);

slowTest('faults in the turn, the size and the place of a page are found', () =>
  expectFound(
    FOUR_PAGES,
    [
      ['mirror', '', /^layout: expected page 1 mirrored and upright .* saw page 1 upright/],
      ['orientation-requested=6', '', /^layout: expected sheet 1 upside down/],
      ['landscape fit-to-page nopdfAutoRotate', '', /^layout: expected page 1 turned .* saw page 1 upright/],
      ['fit-to-page page-left=90 page-top=90', 'fit-to-page', /^layout: expected page 1 upright at x 90 /],
      [
        'scaling=50 position=top',
        SHRINK,
        /^layout: expected page 1 upright .* saw page 1 upright at x -?\d to 29\d, y 42\d /,
      ],
    ].map(([options, fault, message]) => [
      `page-ranges=1 ${options}`,
      fault.startsWith('>') ? fault : `page-ranges=1 ${fault}`,
      message,
    ]),
  ),
);

slowTest('each way to scale a small page is told from the others', () =>
  expectFound(
    documentOf('odd-pages.pdf'),
    [
      ['print-scaling=fit', 'print-scaling=none'],
      ['print-scaling=fill', 'print-scaling=fit'],
      ['print-scaling=none', 'print-scaling=fit'],
      ['print-scaling=auto', 'print-scaling=fill'],
      ['fit-to-page', 'print-scaling=none'],
    ].map(([options, fault]) => [`page-ranges=2 ${options}`, `page-ranges=2 ${fault}`, /expected page 2 upright at /]),
  ),
);

slowTest(
  'a lost banner is found, and banners on both sides of a sheet or on connections of their own are right',
  async () => {
    const duplex = `*OpenUI *Duplex: PickOne
*DefaultDuplex: DuplexNoTumble
*Duplex None: "<</Duplex false>>setpagedevice"
*Duplex DuplexNoTumble: "<</Duplex true/Tumble false>>setpagedevice"
*CloseUI: *Duplex`;
    const { cases } = await project({
      ...FOUR_PAGES,
      'ppds/duplex.ppd': withMargins(duplex),
      'ppds/single.ppd': withMargins('*cupsSingleFile: True'),
      ...driver('lost', '[ $CUPS_FILETYPE = job-sheet ] || /usr/bin/pdftops "$TMPDIR/input" -'),
    }).run([
      ...['--ppds', 'ppds', '--docs', 'docs-pdf', '--overlay', 'overlay', '--check'],
      ...['-o', 'job-sheets=standard,standard page-ranges=2-3'],
    ]);
    expect(cases).toMatchObject({
      duplex: { status: 'passed', findings: [], unjudged: [] },
      single: { status: 'passed', findings: [], unjudged: [] },
      lost: {
        findings: [
          { message: 'expected a banner before the document, saw page 2 there' },
          { message: 'expected a banner after the document, saw page 3 there' },
        ],
      },
    });
  },
);

// Debian 12's pdftopdf has the faults of the second and third row, so no overlay is needed.
slowTest.for([
  ['four-pages.pdf', 'number-up=2', []],
  ['four-pages.pdf', 'page-set=even page-ranges=1-2', ['expected 1 page, saw 2, the others blank']],
  [
    'joined-streams.pdf',
    'copies=1',
    ['expected all that is dark on page 1 of the document, saw a part of it left blank'],
  ],
  // The blank page is the back of page 3.
  ['../docs-pdf/options/numbered.pdf', 'page-set=even', []],
])('%s with %s is judged on a real driver', async ([name, options, messages]) => {
  const words = ['--ppds', 'installed:sample-laserjet.ppd.gz', '--docs', `${ROOT}/docs-layouts/${name}`];
  const { results } = await project().run([...words, '-o', options, '--check']);
  expect(results.cases).toMatchObject([{ findings: messages.map((message) => ({ message })), unjudged: [] }]);
});

test('on paper without margins, where a page may be cropped, a lost part is still found', async () => {
  const words = ['--ppds', 'installed:cupsfilters-pwgrast.ppd.gz', '--docs', `${ROOT}/docs-layouts/joined-streams.pdf`];
  const { results } = await project().run([...words, '--check']);
  expect(results.cases).toMatchObject([{ findings: [{ check: 'blank', seen: 'a part of it left blank' }] }]);
});
