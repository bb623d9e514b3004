import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project, ROOT, slowTest, TEXT_PDF } from '../../support/project.js';

const EXAMPLE = `${ROOT}/examples/own-decoder`;
const FILTER = 'usr/lib/cups/filter/rastertodots';
const [DRIVER, DECODER] = [`stage/${FILTER}`, 'dotsdecode'].map((name) => readFileSync(`${EXAMPLE}/${name}`, 'utf8'));
const changed = (folder, from, to) => ({ [`${folder}/${FILTER}`]: DRIVER.replace(from, () => to) });
const BUILDS = {
  [`old/${FILTER}`]: DRIVER,
  ...changed('heat', '$heat = 3', '$heat = 4'),
  ...changed('half', '  print "PAGE', '  substr($dots, length($dots) / 5) =~ tr/\\0/\\0/c;\n  print "PAGE'),
  ...changed('cut', 'print "END\\n";', ''),
};
const SUITE = ['--suite', EXAMPLE];

test('the example suite checks its driver, and explains a changed setting', async () => {
  const here = project(BUILDS);
  const run = async (overlay, ...words) =>
    (await here.run([...SUITE, '--overlay', overlay, '--digests', 'digests', ...words])).cases.dots;
  expect(await run(`${EXAMPLE}/stage`, '-u')).toMatchObject({ status: 'passed', findings: [] });
  expect((await run('heat')).change).toMatchObject({ verdict: 'settings', cause: 'rastertodots: `heat` 3 → 4' });
});

slowTest('a lost part of the page and data that the decoder refuses fail --check and compare', async () => {
  const here = project(BUILDS);
  const checks = async (overlay) =>
    (await here.run([...SUITE, '--overlay', overlay])).cases.dots.findings.map(({ check }) => check);
  expect(await checks('half')).not.toEqual([]);
  expect(await checks('cut')).toEqual(['decode']);
  const change = async (overlay) =>
    (await here.withResults(['compare', ...SUITE, '--before-overlay', 'old', '--overlay', overlay])).cases.dots.change;
  expect(await change('half')).toMatchObject({ verdict: 'content', stage: 'rastertodots' });
  expect(await change('cut')).toMatchObject({ verdict: 'unknown', words: [expect.stringContaining('has no header')] });
});

slowTest("the first side's decoder reads both sides, and a change that it does not show is unknown", async () => {
  const silent = DECODER.replace('heat: $heat\\n', '');
  const here = project({
    ...BUILDS,
    'old/usr/bin/dotsdecode': silent,
    'heat/usr/bin/dotsdecode': '#!/bin/sh\nexit 1\n',
    'decoders.toml': '[[decoder]]\nname = "Dots"\nprogram = "/usr/bin/dotsdecode"\nstarts_with = ["DOTS1"]\n',
    'control/core_test.toml': `path_ppds = "${EXAMPLE}/ppds"\npath_docs = "${TEXT_PDF}"\n`,
  });
  const { cases } = await here.withResults(['compare', '--before-overlay', 'old', '--overlay', 'heat']);
  expect(cases.dots.change).toMatchObject({
    verdict: 'unknown',
    words: [expect.stringContaining('shows no difference')],
  });
});

const JOB = '\x1b%-12345X@PJL SET A=1\n@PJL ENTER LANGUAGE=dots\ndata\x1b%-12345X@PJL EOJ\n';
const PAGE = String.raw`printf 'P4 8 1 \377'`;
const inspect = (script, keys = 'language = "Dots"\nresolution = 72', job = JOB) =>
  project({
    'job.prn': job,
    'control/core_test.toml': '',
    'decoders.toml': `[[decoder]]\nname = "Dots"\nprogram = "decode"\narguments = ["it's $HOME"]\n${keys}\n`,
    ...(script && { decode: `#!/bin/sh\n${script}\n` }),
  }).start(['inspect', 'job.prn', '--json']);

test('pages are taken in the order of their numbers, each with the lines before it', async () => {
  const script = String.raw`${PAGE} >p9.pbm; { ${PAGE}; printf 'P6 1 1 255 abc\n'; } >p10.pnm; touch notes.txt
    echo "word = $1"; echo 'page: 2'; echo 'duplex: long-edge'; echo 'paper: 20x10'; echo '# v1'`;
  const { pages, settings, metadata } = JSON.parse((await inspect(script)).stdout);
  expect(pages.map(({ channels, duplex, paper }) => [channels, duplex, paper?.width])).toEqual([
    [1, undefined, undefined],
    [1, 'long-edge', 20],
    [3, 'long-edge', 20],
  ]);
  expect(settings).toContainEqual({ name: 'word', value: "it's $HOME", after: 0 });
  expect(settings.map(({ name }) => name)).toEqual(expect.arrayContaining(['@PJL SET A', '@PJL EOJ']));
  expect(metadata).toEqual([{ name: 'comment', value: '# v1', after: 1 }]);
});

test("of a driverless queue's output, the program gets the document", async () => {
  const capture = '%IPP capture\nIPP sides (keyword)\tone-sided\ndocument\t4\ndots';
  const { stdout } = await inspect(
    `${PAGE} >1.pbm; echo "got: $(cat)"`,
    'starts_with = "dots"\nresolution = 72',
    capture,
  );
  expect(JSON.parse(stdout).settings.map(({ value }) => value)).toEqual(['one-sided', 'dots']);
});

slowTest.each([
  [`${PAGE} >1.pbm; echo broken >&2; exit 3`, 'decode failed: broken'],
  [`${PAGE} >1.pbm; kill -SEGV $$`, 'decode failed'],
  ['true', 'wrote no .pbm'],
  ['printf "P4 8 2 x" >1.pbm', '1.pbm ends before its last row'],
  ['echo "P1 1 1 0" >1.pbm', 'is no binary PBM'],
  [`${PAGE} >1.pbm; echo 'page: 2'`, 'wrote no image of it'],
  [`${PAGE} >1.pbm; echo 'duplex: yes'`, 'must be none, long-edge or short-edge'],
])('a decoder that runs %s cannot decode', async (script, why) => {
  const { exitCode, stdout } = await inspect(script);
  expect([exitCode, JSON.parse(stdout).undecoded.why]).toEqual([1, expect.stringContaining(why)]);
});

test.each([
  ['', 'language = "A"', 'has no program'],
  ['true', '', 'needs language or starts_with'],
  ['true', 'starts_with = "@PJL"', 'after the PJL lines'],
])('a mistake in decoders.toml is refused: %s %s', async (script, keys, message) => {
  expect(await inspect(script, keys)).toMatchObject({ exitCode: 2, all: expect.stringContaining(message) });
});
