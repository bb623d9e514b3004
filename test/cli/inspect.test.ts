import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

test('inspect shows a gzipped job and writes its pages', async () => {
  const job = '\x1b%-12345X@PJL SET QTY=2\n%!\n%%Title: memo\n<</PageSize[72 72]>>setpagedevice showpage\n';
  const here = project({ 'job.gz': gzipSync(job) });
  const { exitCode, all } = await here.start(['inspect', 'job.gz', '--png', 'pages']);
  for (const line of ['PJL, PostScript', 'document name: memo', 'QTY = 2', 'page 1 of 1: paper 72 × 72 pt'])
    expect(all).toContain(line);
  expect(exitCode).toBe(0);
  expect(here.read('pages/page-1.png')).toContain('PNG');
});

test('unknown data exits 1 with what is known, and a missing file exits 2', async () => {
  const here = project({ job: '\x1b%-12345X@PJL ENTER LANGUAGE=ODD\n\x7f\x7e' });
  const unknown = await here.start(['inspect', 'job']);
  expect([unknown.exitCode, unknown.all]).toEqual([
    1,
    expect.stringMatching(/= ODD[^]*cannot decode, not implemented here: ODD/),
  ]);
  expect((await here.start(['inspect', 'absent'])).exitCode).toBe(2);
});

const ONE_DOT = Buffer.from('\x1bE\x1b&l78A\x1b*t600R\x1b*r1A\x1b*b1W\x10\x1b*rB\f', 'latin1');

test('invalid data is called so, with its offset and the rule', async () => {
  const here = project({ job: ONE_DOT.subarray(0, -2) });
  const [text, json] = [await here.start(['inspect', 'job']), await here.start(['inspect', 'job', '--json'])];
  const invalid = { offset: ONE_DOT.length - 2, rule: 'the data ends in the middle of a command' };
  expect(text).toMatchObject({ exitCode: 1, all: expect.stringContaining(`invalid: PCL: ${invalid.rule}, at byte`) });
  expect(JSON.parse(json.stdout).undecoded.invalid).toEqual(invalid);
});

test('--dpi native shows each dot as one pixel, and a number sets the resolution', async () => {
  const here = project({ job: ONE_DOT });
  const drawn = async (dpi) => {
    await here.start(['inspect', 'job', '--png', dpi, '--dpi', dpi]);
    const { width, data } = PNG.sync.read(readFileSync(here.path(`${dpi}/page-1.png`)));
    return { width, levels: [...data.filter((level, at) => at % 4 === 0 && level < 255)] };
  };
  expect(await drawn('native')).toEqual({ width: 1800, levels: [0] });
  expect(await drawn('300')).toEqual({ width: 900, levels: [191] });
});

test.for([
  [['--dpi', '300'], 'Add --png'],
  [['--png', 'pages', '--dpi', '300dpi'], 'whole number'],
  [['--png', 'pages', '--dpi', '9999'], 'Give --dpi a lower number'],
])('inspect %j is refused', async ([flags, advice]) => {
  const refused = await project({ job: ONE_DOT }).start(['inspect', 'job', ...flags]);
  expect(refused).toMatchObject({ exitCode: 2, all: expect.stringContaining(advice) });
});
