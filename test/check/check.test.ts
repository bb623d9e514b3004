import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { driver, OVERLAID, ppd } from '../support/printers.js';
import { project, ROOT, slowTest } from '../support/project.js';

const documentOf = (name) => ({ [`docs/${name}`]: readFileSync(`${ROOT}/docs-pdf/options/${name}`) });
const NUMBERED = documentOf('numbered.pdf');
const INPUT = '"$TMPDIR/input"';
const COLOUR = '*ColorDevice: True';
const DUPLEX = `*OpenUI *Duplex: PickOne
*DefaultDuplex: None
*Duplex None: "<</Duplex false>>setpagedevice"
*Duplex DuplexNoTumble: "<</Duplex true/Tumble false>>setpagedevice"
*Duplex DuplexTumble: "<</Duplex true/Tumble true>>setpagedevice"
*CloseUI: *Duplex`;

/** A driver that sends PostScript, with `code` run before the first page. */
const postScript = (code = '', flags = '', file = INPUT) =>
  `/usr/bin/pdftops ${flags} ${file} - | sed 's|^%%EndSetup|${code}\\n&|'`;
const onEachPage = (code) => postScript(`<</BeginPage {pop ${code}}>> setpagedevice`);
const pjl = (line) => String.raw`printf '\033%%-12345X@PJL\r\n@PJL ${line}\r\n'`;
const again = (options) =>
  `env -u PPD FINAL_CONTENT_TYPE=application/pdf /usr/lib/cups/filter/pdftopdf 1 u t 1 '${options}' ${INPUT}`;
const TWICE = `pdfunite ${INPUT} ${INPUT} "$TMPDIR/twice"`;

/** The checks that each PPD fails, with their messages. */
async function findings(files, ...words) {
  const { cases, output } = await project(files).run([...OVERLAID, '--check', ...words]);
  for (const { findings = [] } of Object.values(cases))
    for (const { message } of findings) expect(output).toContain(message);
  const summary = ({ findings, message }) =>
    findings?.map((each) => `${each.check}: ${each.message}`).join('; ') ?? message;
  return Object.fromEntries(Object.entries(cases).map(([name, each]) => [name, summary(each)]));
}
const like = (pattern) => expect.stringMatching(pattern);

test('faults of any job are found: a turned, shifted, smudged, grey or blank page, and a lost PJL line', async () => {
  const jcl = `*JCLBegin: "<1B>%-12345X@PJL JOB<0A>"
*JCLToPSInterpreter: "@PJL ENTER LANGUAGE = POSTSCRIPT<0A>"
*JCLOpenUI *JCLToner: Boolean
*OrderDependency: 10 JCLSetup *JCLToner
*DefaultJCLToner: True
*JCLToner True: "@PJL SET ECONOMODE=ON<0A>"
*JCLToner False: ""
*JCLCloseUI: *JCLToner`;
  const files = {
    ...NUMBERED,
    ...driver('right', postScript(), COLOUR),
    ...driver('turned', onEachPage('595 0 translate 90 rotate'), COLOUR),
    ...driver('shifted', onEachPage('0 -130 translate')),
    ...driver('mirrored', onEachPage('595 0 translate -1 1 scale')),
    ...driver('smudged', onEachPage('0 0 30 842 rectfill 0 0 595 30 rectfill')),
    ...driver('grey', `gs -q -sDEVICE=pdfwrite -sColorConversionStrategy=Gray -o - ${INPUT}`, COLOUR),
    ...driver('blank', onEachPage('0 0 0 0 rectclip 9999 0 translate')),
    'ppds/pjl.ppd': ppd(jcl),
    'overlay/usr/lib/cups/filter/pdftops': `#!/bin/bash\n${pjl('ENTER LANGUAGE=POSTSCRIPT')}; cat >${INPUT}; ${postScript()}`,
  };
  expect(await findings(files, '-o', 'page-ranges=1 fit-to-page')).toEqual({
    right: '',
    turned: like(/^orientation: /),
    shifted: like(/^orientation: /),
    mirrored: like(/^orientation: .* mirrored/),
    smudged: like(/^orientation: /),
    grey: 'colour: expected colour on a colour printer, saw only grey',
    blank: 'blank: expected ink on 1 page, saw 1 blank page',
    pjl: like(/^option-ignored: .*JCLToner=True.* no @PJL SET ECONOMODE=ON/),
  });
});

slowTest('copies are counted however they are expressed', async () => {
  const padded = `gs -q -sDEVICE=pdfwrite -sPAPERSIZE=a4 -o "$TMPDIR/blank" -c showpage; pdfunite ${INPUT} "$TMPDIR/blank" ${INPUT} "$TMPDIR/blank" "$TMPDIR/eight"`;
  const files = {
    ...NUMBERED,
    ...driver('six', `${TWICE}; cat "$TMPDIR/twice"`),
    ...driver('numcopies', postScript('<</NumCopies 2>> setpagedevice')),
    ...driver('qty', `${pjl('SET QTY=2')}; ${postScript()}`),
    ...driver('eight', `${padded}; ${postScript('<</Duplex true>> setpagedevice', '', '"$TMPDIR/eight"')}`),
    ...driver('prologue', `gs -q -sDEVICE=ps2write -o - ${INPUT}`),
    ...driver('squared', `${TWICE}; ${postScript('<</NumCopies 2>> setpagedevice', '', '"$TMPDIR/twice"')}`),
  };
  expect(await findings(files, '-o', 'copies=2')).toEqual({
    six: '',
    numcopies: '',
    qty: '',
    eight: '',
    prologue: 'copies: expected 2 copies, saw 1',
    squared: like(/^copies: expected 2 copies, saw 4 /),
  });
});

test('faults that need an option are found: a range applied twice, the wrong edge, paper and resolution, and no effect', async () => {
  const tray =
    '*OpenUI *InputSlot: PickOne\n*DefaultInputSlot: One\n*InputSlot One: "1 pop"\n*InputSlot Two: "2 pop"\n*CloseUI: *InputSlot';
  const files = {
    ...NUMBERED,
    ...driver('range', again('page-ranges=2-3')),
    ...driver('edge', postScript('<</Duplex true/Tumble false>> setpagedevice'), DUPLEX),
    ...driver('paper', postScript('', '-paper A4 -expand')),
    ...driver('double', `${pjl('SET RESOLUTION=75')}; gs -q -sDEVICE=ljet4 -r150 -o - ${INPUT}`),
    ...driver('ignoring', postScript(), tray),
  };
  expect(await findings(files, '-o', 'page-ranges=2-3 sides=two-sided-short-edge PageSize=A5 InputSlot=Two')).toEqual({
    range: like(/^pages: expected 2 pages, saw 1/),
    edge: 'duplex: expected short-edge duplex, saw long-edge duplex',
    paper: like(/^paper: expected A5 \(420 × 595 pt\), saw A4 /),
    double: like(/option-ignored: .*RESOLUTION` 150, as in the raster, saw 75/),
    ignoring: 'option-ignored: expected InputSlot=Two to change the output, saw the same bytes as without it',
  });
});

slowTest.for([
  ['landscape.pdf', 'nopdfAutoRotate fit-to-page', /^orientation: expected the landscape page along its paper/],
  [
    `spring booklet "draft" it's.pdf`,
    "$(sed 's/booklet/booklet=On/;s/[^[:alnum:]= ]//g' <<<$3)",
    /^(pages|orientation|blank): /,
  ],
])('a first filter that damages %s is found', async ([name, options, message]) => {
  const here = project(documentOf(name));
  const { root } = JSON.parse((await here.start(['stack', 'show', '--json'])).stdout);
  const files = {
    ...documentOf(name),
    ...driver('a', `cat ${INPUT}`),
    'overlay/usr/lib/cups/filter/pdftopdf': `#!/bin/bash\ncp /usr/lib/cups/real "$TMPDIR/real"; chmod +x "$TMPDIR/real"; "$TMPDIR/real" "$1" "$2" "$3" "$4" "$5 ${options}" "$6"\n`,
    'overlay/usr/lib/cups/real': readFileSync(`${root}/usr/lib/cups/filter/pdftopdf`),
  };
  expect((await findings(files)).a).toMatch(message);
});

test('the lost values of a form are found', async () => {
  const files = {
    ...documentOf('bare-form.pdf'),
    ...driver('a', `cat ${INPUT}`),
    'overlay/usr/lib/cups/filter/pdftopdf':
      '#!/bin/sh\ngs -q -sDEVICE=pdfwrite -dShowAcroForm=false -dShowAnnots=false -dPreserveAnnots=false -o - "$6"\n',
  };
  expect((await findings(files)).a).toMatch(/^blank: .* a part of it left blank/);
});

test('output that draws no page cannot be judged, which is not "blank"', async () => {
  const { run } = project({
    ...NUMBERED,
    'ppds/a.ppd': ppd(),
    'overlay/usr/lib/cups/filter/pdftops': `#!/bin/sh\ncat >/dev/null; echo '%!PS-Adobe-3.0\n/proof 1 def'\n`,
  });
  const { cases, output } = await run([...OVERLAID, '--check']);
  expect(cases.a).toMatchObject({
    status: 'passed',
    findings: [],
    unjudged: expect.arrayContaining([{ check: 'blank', why: like(/cannot be decoded/) }]),
  });
  expect(output).toContain('Could not be judged');
});

slowTest(
  "a control's option cases are listed and recorded, and a known finding keeps its digest and hides no other",
  async () => {
    const known = (message) =>
      `[[failure]]\ncause = "Known"\nreason = "check-failed"\nmessage = "${message}"\nppds = ["*"]\noptions = ["*short-edge*"]\n`;
    const { run, start, read, write } = project({
      'docs-pdf/numbered.pdf': NUMBERED['docs/numbered.pdf'],
      'control/a_test.toml':
        'path_ppds = "ppds"\ncheck = true\noption_cases = ["sides=two-sided-short-edge page-ranges=1-2"]\n',
      'digests/known_failures.toml': known('duplex: '),
      ...driver('a', postScript('<</Duplex true/Tumble false>> setpagedevice'), DUPLEX),
    });
    expect((await start(['run', '--list', '--overlay', 'overlay', '--sweep'])).stdout).toMatch(
      /numbered.pdf\n.*sides=two-sided-short-edge\n[^]*PageSize=A5/,
    );
    const words = ['--overlay', 'overlay', '--grep', 'short'];
    expect((await run([...words, '-u'])).cases.a).toMatchObject({ status: 'known-failure', reason: 'check-failed' });
    expect(read('digests/options/numbered.pdf.digests')).toMatch(
      /^a.ppd\t\w{16}\t\d+\tpage-ranges=1-2 sides=two-sided-short-edge\n$/,
    );
    write({ 'digests/known_failures.toml': known('colour: ') });
    expect((await run(words)).cases.a).toMatchObject({ status: 'failed', reason: 'check-failed', verified: true });
    write({ 'digests/known_failures.toml': known('colour: ') + known('duplex: ') });
    expect((await run(words)).cases.a.reason).toBe('unexpected-pass');
  },
);
