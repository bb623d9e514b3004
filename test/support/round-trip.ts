import { chmodSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { printCase } from '../../harness/execute/print-case.js';
import { stageRunner } from '../../harness/execute/stage-runner.js';
import { expectationOf } from '../../harness/judge/expectations.js';
import { retryFlaky } from '../../harness/judge/retries.js';
import { BAND_ROWS, unpackBand } from '../../harness/picture/detail.js';
import { selectPpds } from '../../harness/plan/select-ppds.js';
import { Sandbox } from '../../harness/stack/sandbox.js';
import { readBaseline } from '../../harness/suite/baseline.js';
import { withScratch } from '../../harness/system/scratch.js';
import { decoded, GRAPHICS_PDF } from './decoding.js';
import { project, ROOT } from './project.js';

let baseline;

/**
 * Prints on one of the stack's PPDs. Returns what the last filter was given, and what it wrote. As in a run, it prints
 * again after an intermittent failure that the bundled suite lists.
 */
export function printed(name, options = {}, docFile = GRAPHICS_PDF) {
  return withScratch(async (scratch) => {
    const sandbox = await Sandbox.open(scratch);
    const ppds = await selectPpds([{ kind: 'installed', names: [name] }], async () => sandbox, {});
    const printer = { kind: 'ppd', path: (await ppds.files([name])).get(name) };
    const doc = docFile.split('/').at(-1);
    const limits = { timeout: 170, maxOutput: 1024, digestScheme: 'xxh64', debug: false };
    const task = { ppd: name, doc, printer, docFile, options, baseOptions: {}, ...limits };
    const expected = expectationOf(task, await (baseline ??= readBaseline(`${ROOT}/digests`)));
    let result;
    const capture = await retryFlaky(async () => (result = await printCase(sandbox, task)).capture, expected);
    expect(capture.failure).toBeUndefined();
    const input = await stageRunner(result, expected).output(capture.filters.length - 1);
    return { input: readFileSync(input), output: readFileSync(result.job.outputFile) };
  });
}

/** The pictures also have each dot, up to 720 dpi. */
export const decodedInDetail = (bytes) => decoded(bytes, project(), 'decoded');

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

/** A shell filter that runs `call` on its input again while it dies of SIGSEGV, five times at most. */
export const againAfterCrash = (call) => `(job=$(mktemp); cat >"$job"
  for _ in 1 2 3 4 5; do ${call} <"$job" >"$job.out"; status=$?; [ $status = 139 ] || break; done
  cat "$job.out"; exit $status)`;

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
 * `argv0` is the name that the program is started with, in the shell's syntax. `around` wraps its call in every run.
 */
export async function expectFaultsFound({
  ppd,
  source = `installed:${ppd}`,
  program,
  blankInput = BLANK_HALF_OF_RASTER,
  changeOutput,
  words = [],
  argv0 = '$0',
  around,
}) {
  const here = project();
  const wrap = (overlay, script) =>
    wrappedProgram(here, overlay, program, (call) => script(around?.(call) ?? call), argv0);
  await wrap('blank', (call) => `${blankInput} | ${call}`);
  await wrap('setting', (call) => `${call} | ${changeOutput}`);
  if (around) await wrap('plain', (call) => call);
  const plain = (flag) => (around ? [flag, 'plain'] : []);
  const cases = ['--ppds', source, '--docs', GRAPHICS_PDF, '--no-cache', ...words];
  const only = async (...command) => (await here.withResults([...command, ...cases])).results.cases[0];

  expect(await only('run', '--check', ...plain('--overlay'))).toMatchObject({ status: 'passed', findings: [] });
  expect(await only('run', '--check', '--overlay', 'blank')).toMatchObject({ reason: 'check-failed' });
  expect((await only('compare', ...plain('--before-overlay'), '--overlay', 'setting')).change).toMatchObject({
    verdict: 'settings',
  });
}
