import { test } from 'vitest';
import { expectDamageDetected, splitBy } from '../../../support/damage.js';
import { inStack } from '../../../support/decoding.js';

const PAGE = '4 3 moveto 9 6 lineto stroke 12 8 3 1 rectfill showpage';
const SAMPLE = (name) => `ppdc -d /tmp /usr/share/cups/drv/sample.drv; cp /tmp/${name}.ppd $PPD`;

/** What a filter writes for two tiny labels. `ppd` is a script that writes the PPD. */
const driven = (filter, ppd) =>
  inStack(`export PPD=/tmp/printer.ppd; ${ppd}
    gs -q -dBATCH -sDEVICE=cups -r203 -dDEVICEWIDTHPOINTS=22 -dDEVICEHEIGHTPOINTS=10 -dcupsColorSpace=3 -dcupsBitsPerColor=1 \
      -o /tmp/raster -c '${PAGE} ${PAGE}' >/dev/null 2>&1
    /usr/lib/cups/filter/${filter} </tmp/raster 2>/dev/null`);
const JOB = "1 user title 1 ''";

const kind = (match) => match.slice(1).find(Boolean) ?? 'data';
const word = (text, at) => text.charCodeAt(at) + 256 * text.charCodeAt(at + 1);

const ZPL = splitBy(/([~^]..)[^~^\n]*|(\n)|[^~^\n,:]+,?|([,:])/y, kind);
const LINES = splitBy(
  /(GW)\d+,\d+,(\d+),(\d+)\n|(CG) (\d+) (\d+) \d+ \d+ |(BITMAP) \d+,\d+,(\d+),(\d+),\d,|([A-Za-z-]+|.)[^\n]*\n|(\n)/y,
  kind,
  (match) => {
    const [name, rowBytes, rows] = match.slice(1).filter(Boolean);
    return rows ? rowBytes * rows + { GW: 1, CG: 2, BITMAP: 0 }[name] : 0;
  },
);
const EPL1 = splitBy(/(\x1bg)(\d{3})|(\x1b.)\d*|(\f)/y, kind, (match) => Number(match[2] ?? 0));
const BROTHER = splitBy(/(\0)+|(\x1biz).{10}|(\x1bid)..|(\x1bi.|M).|(G)..|(\x1b@|.)/sy, kind, ([text]) =>
  text[0] === 'G' ? word(text, 1) : 0,
);
const ESC_POS = splitBy(
  /(\x1dv0).{5}|(\x1b\*)...|(\x1d\(L|\x1d[LW]|\x1b\$)..|(\x1b[3Jad]|\x1dV).|(\x1b.|.)/sy,
  kind,
  ([text]) => {
    if (text[1] === 'v') return word(text, 4) * word(text, 6);
    return { '*': 3, '(': 1 }[text[1]] * word(text, 3) || 0;
  },
);

function dymo(text) {
  let rowBytes = 0;
  const lengthOf = ({ 0: command, index }) => {
    if (command.startsWith('\x1bD')) rowBytes = command.charCodeAt(2);
    let length = command === '\x16' ? rowBytes : 0;
    for (let dots = 0; command === '\x17' && dots < rowBytes * 8;)
      dots += (text.charCodeAt(index + ++length) & 127) + 1;
    return length;
  };
  return splitBy(/(\x1b)+(?=\x1b)|(\0)+|(\x1b[LQf])..|(\x1b[BCDq]).|(\x1b.|.)/sy, kind, lengthOf)(text);
}

test.each([
  ['ZPL', `rastertolabel ${JOB}`, SAMPLE('zebra'), ZPL, ['^LRY', '^PMY', '^FO8,0', '^LH0,1', '~SD20']],
  ['EPL1', `rastertolabel ${JOB}`, SAMPLE('zebraep1'), EPL1, ['\x1bD3', '\x1bg000']],
  ['EPL2', `rastertolabel ${JOB}`, SAMPLE('zebraep2'), LINES, ['R8,0\n', 'ZB\n', 'GW0,9,1,1\n\xff\n']],
  ['CPCL', `rastertolabel ${JOB}`, SAMPLE('zebracpl'), LINES, ['TONE 9\r\n', 'CG 1 1 0 9 \0\r\n']],
  ['DYMO LabelWriter', `rastertolabel ${JOB}`, SAMPLE('dymo'), dymo, ['\x1b@', '\x1bg', '\x1bf\x01\x01']],
  [
    'Brother raster',
    "rastertoptch 'PixelXfer=RLE BytesPerLine=16 LabelPreamble TransferMode=1'",
    '',
    BROTHER,
    ['M\0', 'G\0\0'],
  ],
])('damage to %s is detected', async (_, filter, ppd, split, foreign) =>
  expectDamageDetected(await driven(filter, ppd), 30, { split, foreign }),
);

// Debian has no CUPS driver for TSPL or ESC/POS, and DYMO's own drivers run only under a scheduler.
test.each([
  [
    'compressed DYMO LabelWriter',
    '\x1b'.repeat(64) +
      '\x1bq0\x1bQ\0\0\x1bh\x1be\x1bL\0\x20\x1bf\x01\x03\x1bB\x02\x1bD\x02\x16\x12\x34\x17\x02\x85\x06' +
      '\x1bB\x01\x1bD\x03\x17\x83\x0b\x87\x16\x56\x78\x9a\x1bG\x1bE',
    dymo,
    ['\x1b@', '\x1bg', '\x1bi'],
  ],
  [
    'DYMO LabelManager',
    '\0'.repeat(12) +
      '\x1bC\0\x1bD\0\x16\x16\x1bB\x01\x1bD\x02\x16\x12\x34\x16\x56\x78\x1bB\x03\x1bD\x01\x16\x9a\x1bD\0\x16\x16\x1bE',
    dymo,
    ['\x1bA', '\x1bC\x01', '\0'],
  ],
  [
    'TSPL',
    'SIZE 4 mm,2 mm\nDIRECTION 0,0\nGAP 3 mm,0 mm\nDENSITY 8\nCLS\nBITMAP 0,0,2,3,1,\x12\x34\x56\x78\x9a\xbc' +
      'BITMAP 8,4,2,2,1,\x0f\xf0\x3c\xc3PRINT 1,1\n',
    LINES,
    ['DIRECTION 0,1\n', 'REFERENCE 8,0\n', '\n'],
  ],
  [
    'ESC/POS',
    '\x1b@\x1dL\x08\0\x1dW\x40\0\x1dv0\0\x02\0\x02\0\x12\x34\x56\x78\x1bJ\x03\x1ba\x01\x1b3\x1a\x1b$\x04\0' +
      '\x1b*!\x02\0\x12\x34\x56\x78\x9a\xbc\n\x1ba\x02\x1d(L\x0c\x000p0\x01\x011\x08\0\x02\0\x5a\xc3\x1d(L\x02\x0002\x1bd\x01\x1dV\x01',
    ESC_POS,
    ['\r', '\0', '\x1b2', '\x1bJ\0', '\x1bp\0\x40\x50', '\x1dP\xb4\xb4'],
  ],
])('damage to %s is detected', (_, text, split, foreign) =>
  expectDamageDetected(Buffer.from(text, 'latin1'), 30, { split, foreign }),
);
