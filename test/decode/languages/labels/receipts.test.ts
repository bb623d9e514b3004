import { expect, test } from 'vitest';
import { decoded, GRAPHICS_PDF, inStack } from '../../../support/decoding.js';
import { project, ROOT, slowTest } from '../../../support/project.js';
import {
  BLANK_HALF_OF_RASTER,
  decodedInDetail,
  expectSameDots,
  printed,
  replaceBytes,
} from '../../../support/round-trip.js';

/** Debian has no driver for these languages. Each writes a page of `$width` by `$height` dots from `@rows`. */
const DRIVERS = {
  'GS v 0': String.raw`print "\e@\ep\0\x40\x50";
    print /[^\0]/ ? "\x1dv0\0" . pack("vv", $bytes, 1) . "$_\eJ\0" : "\eJ\1" for @rows;
    print "\x1dV\1";`,
  'GS 8 L': String.raw`print "\e=\1\e@\ec0\2\x1dP\xcb\xcb";
    while (@band = splice @rows, 0, 100) {
      print "\e\$\0\0\x1d8L", pack("V/a", "0p0\1\0011" . pack("vv", $width, 0 + @band) . join "", @band), "\x1d(L\2\00002";
    }
    print "\eJ\0\x1dVB\0";`,
  'ESC *': String.raw`print "\e@\e3\x18";
    while (@band = map { unpack "B*", $_ } splice @rows, 0, 24) {
      print "\e*!", pack("v", $width);
      for $x (0 .. $width - 1) { print pack "B24", join "", map { substr $_, $x, 1 } @band }
      print "\n";
    }
    print "\x1dV\1";`,
  TSPL: String.raw`printf "SIZE %d mm,%d mm\r\nGAP 3 mm,0 mm\r\nDENSITY 8\r\nCLS\r\n", $bytes, ($height + 7) / 8;
    print "BITMAP 0,0,$bytes,$height,1,", ~join("", @rows), "\r\nPRINT 1,1\r\n";`,
};

const driver = (page) => String.raw`perl -e 'read STDIN, $sync, 4;
  while (read STDIN, $header, 1796) {
    ($width, $height, $bytes) = unpack "x372 L L x12 L", $header;
    @rows = map { read STDIN, my $row, $bytes; $row } 1 .. $height;
    ${page}
  }'`;

let raster;

test.each(Object.keys(DRIVERS))('%s has the dots of the raster', async (name) => {
  const { input } = await (raster ??= printed('sample-zebra.ppd.gz', { PageSize: 'w144h72' }));
  const output = await inStack(`${driver(DRIVERS[name])} <raster`, {
    raster: project({ raster: input }).path('raster'),
  });
  const job = await decodedInDetail(output);
  expect(job.languages).toEqual([name === 'TSPL' ? name : 'ESC/POS']);
  expectSameDots(job, await decodedInDetail(input));
});

test('bit images are ESC/P if a form feed ends them, and ESC/POS if a cut does', async () => {
  const start = '\x1b@\x1b3\x18\x1b*!\x01\x00\xff\xff\xff\n';
  expect(await decoded(`${start}\f\x1b@`)).toMatchObject({ languages: ['ESC/P'], undecoded: undefined });
  expect(await decoded(`${start}\x1dV\x01`)).toMatchObject({ languages: ['ESC/POS'], undecoded: undefined });
  expect((await decoded(start)).undecoded.why).toMatch(/ends in the middle of a page/);
});

test('drawer pulses and cuts are settings, and the last feed follows from the picture', async () => {
  const job = await decoded('\x1b@\x1bp\0\x40\x50\x1dv0\0\x01\0\x01\0\xff\x1bJ\x10\x1bJ\x10\x1dVB\x03');
  expect(job.settings.map(({ name, value }) => `${name} ${value}`)).toEqual(
    expect.arrayContaining(['ESC p (drawer pulse) 004050', 'GS V (cut) 4203']),
  );
  expect(job).toMatchObject({ derived: [{ value: '32 dots' }], pages: [{ dots: { width: 8, height: 33 } }] });
});

test.each([
  ['\x1b@\x1dv0\0\x01\0\x01\0\xffTotal\n', /"T" at byte 11 is text/],
  ['\x1b@\x1dv0\0\xff\xff\xff\xff', /ends in the middle of a command/],
  ['\x1b@\x1d(L\x0b\x000p0\x01\x011\x08\0\x01\0\xff', /never printed/],
  ['SIZE 1,1\nCLS\nBITMAP 0,0,1,1,0,\0\nBITMAP 0,0,1,1,2,\0\nPRINT 1\n', /replaces part of another/],
])('%j cannot be decoded', async (data, why) => {
  expect((await decoded(data)).undecoded?.why).toMatch(why);
});

const FILTER = 'usr/lib/cups/filter/rastertolabel';
const CASES = ['--ppds', 'installed:sample-zebra.ppd.gz', '--no-cache'];
const script = (...steps) => `#!/bin/sh\n${steps.join(' | ')}\n`;

slowTest.each([
  ['GS v 0', replaceBytes('\\x40\\x50', '\\x40\\x51')],
  ['TSPL', replaceBytes('DENSITY 8', 'DENSITY 9')],
])('faults in a driver that writes %s are found', async (name, change) => {
  const right = driver(DRIVERS[name]);
  const here = project({
    [`right/${FILTER}`]: script(right),
    [`blank/${FILTER}`]: script(BLANK_HALF_OF_RASTER, right),
    [`setting/${FILTER}`]: script(right, change),
  });
  const only = async (...words) =>
    (await here.withResults([...words, ...CASES, '--docs', GRAPHICS_PDF])).results.cases[0];
  expect(await only('run', '--check', '--overlay', 'right')).toMatchObject({ status: 'passed', findings: [] });
  expect(await only('run', '--check', '--overlay', 'blank')).toMatchObject({ reason: 'check-failed' });
  expect((await only('compare', '--before-overlay', 'right', '--overlay', 'setting')).change.verdict).toBe('settings');
});

slowTest('the pages of a receipt without cuts are judged in the raster', async () => {
  const here = project({ [`uncut/${FILTER}`]: script(driver(DRIVERS['GS v 0'].replace(/print "\\x1dV.*/, ''))) });
  const { results } = await here.run([
    ...CASES,
    '--docs',
    `${ROOT}/docs-pdf/options/numbered.pdf`,
    '--overlay',
    'uncut',
    '--check',
  ]);
  expect(results.cases[0].findings).toEqual([]);
  expect(results.cases[0].unjudged).toContainEqual({ check: 'pages', why: expect.stringMatching(/^right up to /) });
});
