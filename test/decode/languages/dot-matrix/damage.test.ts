import { test } from 'vitest';
import { expectDamageDetected, splitBy } from '../../../support/damage.js';
import { inStack } from '../../../support/decoding.js';

const PAGE = '1 0 0 setrgbcolor 30 60 4 1 rectfill 0 setgray 22 44 moveto 25 49 lineto stroke showpage';
const rendered = (device) =>
  inStack(`gs -q -dBATCH -sDEVICE=${device} -dDEVICEWIDTHPOINTS=72 -dDEVICEHEIGHTPOINTS=100 -o - -c '${PAGE}'`);

const word = (text) => text.charCodeAt(text.length - 2) + 256 * text.charCodeAt(text.length - 1);

/** Each form is a pattern whose first group names the command, and the number of data bytes after it. */
function commands(...forms) {
  const formOf = (match) => forms.find(([pattern]) => new RegExp(`^(?:${pattern.source})$`, 's').test(match[0]));
  return splitBy(
    new RegExp(forms.map(([pattern]) => pattern.source).join('|'), 'sy'),
    (match) => match.slice(1).find(Boolean),
    (match) => formOf(match)[1]?.(match[0], match) ?? 0,
  );
}

/** The length of the PackBits runs after `match` that give `size` bytes. */
function runs({ 0: header, index, input }, size) {
  let at = index + header.length;
  while (size > 0) {
    const code = input.charCodeAt(at);
    size -= code < 128 ? code + 1 : 257 - code;
    at += code < 128 ? code + 2 : 2;
  }
  return at - index - header.length;
}

const ESC_P = commands(
  [/(\x1b[([].)../, word],
  [/(\x1b\*).../, (text) => word(text) * [1, 3, 6][text.charCodeAt(2) >> 5]],
  [/(\x1b\.)\x01.{5}/, (text, match) => runs(match, text.charCodeAt(5) * Math.ceil(word(text) / 8))],
  [/(\x1bi).{7}/, (text, match) => runs(match, word(text) * word(text.slice(0, -2)))],
  [/(\x1b[$\\d])../],
  [/(\x1bD)[^\0]*\0/],
  [/(\x1b[JQUlr3+]|\x1c3)./],
  [/(\x1b.|.)/],
);
const DECIMAL = (depth) =>
  commands(
    [/(\x1b[GJ])\d{4}/, (text) => Number(text.slice(2)) * depth],
    [/(\x1bg)\d{3}/, (text) => Number(text.slice(2)) * 8],
    [/(\x1cb)P,48,\d+\./, (text) => parseInt(text.slice(7)) * 6],
    [/(\x1bV)\d{4}./],
    [/(\x1b[FT])\d+/],
    [/(\x1b[cm]|\x1f)./],
    [/(\x1b.|.)/],
  );
const SIXEL = commands(
  [/(\x1bP)[\d;]*q/],
  [/(\x1b\[)[^@-~]*./],
  [/(!)\d+./],
  [/(")[\d;]+/],
  [/(\x1b.|[^?-~])/],
  [/([?-~])+/],
);
const MICROLINE = commands(
  [/(\x1b%C).../],
  [/(\x1b%[5S])./],
  [/(\x03[\x02\x0e]?|\x1b.|[\0-\x7f])/],
  [/([\x80-\xff])+/],
);

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
/** As Gutenprint writes it, whose own pages are too large: two passes of photo black, and one of matte black. */
const INK_JET = hex(
  '1b40 1b2847 0100 01 1b2855 0500 04 02 02 a005 1b5500 1b2865 0200 0010 1b2844 0400 4038 5028 1b2843 0400 68010000' +
    '1b2863 0800 0a000000 5e010000 1b2853 0800 68010000 68010000 1b2876 0400 b4000000 1b2824 0400 20000000' +
    '1b69 00 01 02 0400 0200 03 1be41b6c fd7e 0d 1b2876 0400 01000000 1b2824 0400 21000000' +
    '1b69 00 01 02 0400 0200 fdd2 03 936c39c6 0d 1b69 40 01 02 0200 0100 01 e7b4 0d 0c 1b40',
);
const EPSON_FOREIGN = [
  '\t',
  ' ',
  '\0',
  '\x1bJ\x01',
  '\x1b2',
  '\x1br\x01',
  '\x1bU\x01',
  '\x1b@',
  '\x1b(v\x02\0\xff\xff',
];
const FOREIGN = [' ', '\0', '\n', '\f'];

test.each([
  ['epsonc -r60x72', ESC_P, EPSON_FOREIGN, []],
  ['lq850 -r180x360', ESC_P, EPSON_FOREIGN, ['\r']],
  ['stcolor -r180', ESC_P, EPSON_FOREIGN, []],
  ['ESC i', ESC_P, EPSON_FOREIGN, []],
  ['bj10e -r180', ESC_P, [...FOREIGN, '\t', '\x1bJ\x01'], []],
  ['bjc600 -r90', ESC_P, [...FOREIGN, '\x1b(b\x01\0\0', '\x1b@'], []],
  ['ln03', SIXEL, FOREIGN, ['\n']],
  ['pr201', DECIMAL(3), [...FOREIGN, '\x1br'], []],
  ['jj100', DECIMAL(3), [...FOREIGN, '\x1br'], []],
  ['iwlo', DECIMAL(1), [...FOREIGN, '\x1bE'], []],
  ['oki182', MICROLINE, FOREIGN, []],
])('damage to %s is detected', async (device, split, foreign, dispensable) =>
  expectDamageDetected(device === 'ESC i' ? INK_JET : await rendered(device), 12, { split, foreign, dispensable }),
);
