import { expect, test } from 'vitest';
import { withoutVolatileParts } from '../../../harness/system/text/volatile-text.js';

test.each([
  ['cannot open /tmp/pdf-file-9K6icT.', 'cannot open /tmp/pdf-file-abcdef.'],
  ['/tmp/pdf-file-123456: gone', '/tmp/pdf-file-Zz0011: gone'],
  ['"/var/spool/cups/tmp/gs_x3FqZ1"', '"/var/spool/cups/tmp/gs_QQQQQQ"'],
  ['/tmp/foomaticAb12Cd.ps', '/tmp/foomaticzzzz99.ps'],
  ['/tmp/0001a65f3c2b1 is empty', '/tmp/0002b65f3c9ee is empty'],
  ['/tmp/tmp.Xk3PqL09aZ/page.pbm', '/tmp/tmp.aaaaabbbbb/page.pbm'],
  ['/tmp/job.7', '/tmp/job.1234'],
  ['PID 9 (gs) crashed', 'PID 104 (gs) crashed'],
  ['==7==ERROR: on address 0x602000000011 at pc 0x4011d6', '==31==ERROR: on address 0x60200000a0f1 at pc 0x4a11d6'],
  ['free(): invalid pointer: 0x000055d0c0ffee10', 'free(): invalid pointer: 0x00007f11deadbe00'],
  ['wrap: line 3:     9 Segmentation fault', 'wrap: line 3:    27 Segmentation fault'],
  ['hpcups[8]: no plug-in', 'hpcups[19]: no plug-in'],
  ['urn:uuid:0b1c2d3e-0000-3abc-4def-0123456789ab', 'urn:uuid:ffffffff-1111-3abc-4def-ba9876543210'],
])('%s is the same fault as %s', (one, other) => {
  expect(withoutVolatileParts(one)).toBe(withoutVolatileParts(other));
  expect(withoutVolatileParts(withoutVolatileParts(one))).toBe(withoutVolatileParts(one));
});

test.each([
  ['/tmp/pdf-file-9K6icT', '/tmp/ps-file-9K6icT'],
  ['/tmp/tmp.Xk3PqL09aZ/profile.icc', '/tmp/tmp.Xk3PqL09aZ/palette.icc'],
  ['/usr/share/a/table1', '/usr/share/a/table2'],
  ['stopped with status 1', 'stopped with status 2'],
  ['error 0x80004005', 'error 0x80070057'],
  ['fault at 0x0', 'fault at 0x7ffd12345678'],
  ['libfoo.so.1', 'libfoo.so.2'],
])('%s is another fault than %s', (one, other) => {
  expect(withoutVolatileParts(one)).not.toBe(withoutVolatileParts(other));
});
