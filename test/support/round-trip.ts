import { chmodSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { printCase } from '../../harness/execute/print-case.js';
import { stageRunner } from '../../harness/execute/stage-runner.js';
import { BAND_ROWS, unpackBand, withDetail } from '../../harness/pdl/detail.js';
import { selectPpds } from '../../harness/plan/select-ppds.js';
import { Sandbox } from '../../harness/stack/sandbox.js';
import { withScratch } from '../../harness/system/scratch.js';
import { decoded, GRAPHICS_PDF } from './decoding.js';
import { project } from './project.js';

/** Prints on one of the stack's PPDs. Returns what the last filter was given, and what it wrote. */
export function printed(name, options = {}, docFile = GRAPHICS_PDF) {
  return withScratch(async (scratch) => {
    const sandbox = await Sandbox.open(scratch);
    const ppds = await selectPpds([{ kind: 'installed', names: [name] }], async () => sandbox, {});
    const ppdFile = (await ppds.files([name])).get(name);
    const doc = docFile.split('/').at(-1);
    const limits = { timeout: 170, maxOutput: 1024, digestScheme: 'xxh64', debug: false };
    const result = await printCase(sandbox, { ppd: name, doc, ppdFile, docFile, options, baseOptions: {}, ...limits });
    expect(result.capture.failure).toBeUndefined();
    const input = await stageRunner(result, { knownFailures: [], intermittentFailures: [] }).output(
      result.capture.filters.length - 1,
    );
    return { input: readFileSync(input), output: readFileSync(result.job.outputFile) };
  });
}

/** The pictures also have each dot, up to 720 dpi. */
export const decodedInDetail = (bytes) => withDetail('decoded', () => decoded(bytes));

/** A page's inked area as rows of bytes, without the margins, which a printer language often does not state. */
export function inkedDots({ detail }, channel = 0) {
  const rows = detail.bands.flatMap((_, band) => {
    const plane = unpackBand(detail, band, channel) ?? new Uint8Array(detail.width * BAND_ROWS);
    return Array.from({ length: BAND_ROWS }, (_, y) => plane.subarray(y * detail.width, (y + 1) * detail.width));
  });
  const spans = rows.map((row) => [row.findIndex((ink) => ink > 0), row.findLastIndex((ink) => ink > 0)]);
  const inked = spans.filter(([first]) => first >= 0);
  const [left, right] = [Math.min(...inked.map(([first]) => first)), Math.max(...inked.map(([, last]) => last))];
  const [top, bottom] = [spans.indexOf(inked[0]), spans.indexOf(inked.at(-1))];
  return rows.slice(top, bottom + 1).map((row) => row.subarray(left, right + 1));
}

/** Both are results of `decodedInDetail`. */
export function expectSameDots(job, raster) {
  expect([job.undecoded, raster.undecoded, job.pages.length]).toEqual([undefined, undefined, raster.pages.length]);
  job.pictures.forEach((picture, page) => {
    const [got, given] = [inkedDots(picture), inkedDots(raster.pictures[page])];
    expect(given.length).toBeGreaterThan(0);
    expect([got[0]?.length, got.length]).toEqual([given[0].length, given.length]);
    expect(got.findIndex((row, y) => Buffer.compare(row, given[y]) !== 0)).toBe(-1);
  });
}

/** A shell filter that blanks the lower half of the inked rows on each page of uncompressed CUPS raster. */
export const BLANK_HALF_OF_RASTER = String.raw`perl -e 'read STDIN, $sync, 4; print $sync;
  while (read STDIN, $header, 1796) {
    ($height, $bytes, $space) = unpack "x376 L x12 L x4 L", $header;
    $blank = ((grep { $_ == $space } 0, 1, 17 .. 20) ? "\xff" : "\0") x $bytes;
    @rows = map { read STDIN, my $row, $bytes; $row } 1 .. $height;
    @inked = grep { $rows[$_] ne $blank } 0 .. $#rows;
    $rows[$_] = $blank for @inked[@inked / 2 .. $#inked];
    print $header, @rows;
  }'`;

/** A shell filter that replaces the first match of a Perl pattern in its input. */
export const replaceBytes = (pattern, replacement) => `perl -0777 -pe 's{${pattern}}{${replacement}}s or die'`;

/** Writes an overlay in which a bash script stands for a program of the stack. `script` gets the call of the real one. */
export async function wrappedProgram(here, overlay, program, script, argv0 = '$0') {
  const real = await withScratch(async (scratch) =>
    readFileSync((await Sandbox.open(scratch)).stack.files.locate(program)),
  );
  const moved = `/opt/real/${program.split('/').at(-1)}`;
  const text = script(`(exec -a "${argv0}" ${moved} "$@")`);
  here.write({ [`${overlay}${program}`]: `#!/bin/bash\nset -o pipefail\n${text}\n`, [`${overlay}${moved}`]: real });
  chmodSync(here.path(`${overlay}${moved}`), 0o755);
}

/**
 * Plants two faults in `program`, the stack's last filter for that PPD or a driver that it runs. A blanked half of the
 * page must fail --check, and a changed setting must give `settings`. `blankInput` and `changeOutput` are shell filters.
 * `argv0` is the name that the program is started with, in the shell's syntax.
 */
export async function expectFaultsFound({
  ppd,
  program,
  blankInput = BLANK_HALF_OF_RASTER,
  changeOutput,
  words = [],
  argv0 = '$0',
}) {
  const here = project();
  await wrappedProgram(here, 'blank', program, (call) => `${blankInput} | ${call}`, argv0);
  await wrappedProgram(here, 'setting', program, (call) => `${call} | ${changeOutput}`, argv0);
  const cases = ['--ppds', `installed:${ppd}`, '--docs', GRAPHICS_PDF, '--no-cache', ...words];
  const only = async (...command) => (await here.withResults([...command, ...cases])).results.cases[0];

  expect(await only('run', '--check')).toMatchObject({ status: 'passed', findings: [] });
  expect(await only('run', '--check', '--overlay', 'blank')).toMatchObject({ reason: 'check-failed' });
  expect((await only('compare', '--overlay', 'setting')).change).toMatchObject({ verdict: 'settings' });
}
