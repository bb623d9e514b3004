import { expect, test } from 'vitest';
import { decoded, difference, viewOf } from '../../../support/decoding.js';

/** Paper an inch square, and dots of 1/180 inch that are placed in steps of 1/360. */
const inkJet = (...parts) =>
  `\x1b@\x1b(G\x01\0\x01\x1b(U\x01\0\x0a\x1b(D\x04\0\x40\x38\x50\x50\x1b(S\x08\0\x68\x01\0\0\x68\x01\0\0${parts.join('')}\f\x1b@`;
const rows = (bytes, ink = '\0') => `\x1bi${ink}\0\x01\x01\0${String.fromCharCode(bytes.length)}\0${bytes}\r`;
const feed = (steps) => `\x1b(v\x02\0${String.fromCharCode(steps & 255, (steps >> 8) & 255)}`;
const IMAGE = '\x1bK\x01\0\xff';
const epson = (body) => `\x1b@\x1bP${body}\f`;
const ibm = (body) => `\x11\x1b3\x18${body}\f`;

const compared = async (before, after) => difference(await viewOf(before), await viewOf(after), true);

test.each([
  [
    'a row in a block of its own',
    inkJet(rows('ab'), feed(4), rows('cd')),
    inkJet(rows('ab'), feed(4), rows('c'), feed(2), rows('d')),
  ],
  ['blank columns for a move', epson(`\x1b$\x02\0${IMAGE}`), epson('\x1bK\x03\0\0\0\xff')],
  ['NULs and repeated moves', epson(`${IMAGE}\r\n${IMAGE}`), epson(`${IMAGE}\0\r\r\x1bJ\x24${IMAGE}`)],
])('no dot or setting differs with %s', async (_, before, after) => {
  expect(await compared(before, after)).toMatchObject({ verdict: 'rendering', exact: true });
});

test.each([
  [
    'photo black and matte black are swapped',
    inkJet(rows('a'), rows('b', '\x40')),
    inkJet(rows('a', '\x40'), rows('b')),
  ],
  ['a tab goes to a default stop', epson(IMAGE), epson(`\t${IMAGE}`)],
])('it is content if %s', async (_, before, after) => {
  expect((await compared(before, after)).verdict).toBe('content');
});

test.each([
  ['tallest block', inkJet(rows('ab'), feed(0)), inkJet(rows('a'), feed(2), rows('b'))],
  ['use of reverse feed', inkJet(rows('a'), feed(2), rows('b')), inkJet(feed(2), rows('b'), feed(-2), rows('a'))],
  ['use of a feed past the foot of a page', inkJet(rows('a'), feed(9)), inkJet(rows('a'), feed(999))],
  ['use of ESC ( v', inkJet(feed(2), rows('a')), inkJet('\x1b(v\x04\0\x02\0\0\0', rows('a'))],
  ['use of ESC J', inkJet(rows('a')), inkJet(rows('a'), '\x1bJ\x01')],
  ['use of LF without CR', ibm(`${IMAGE}\r\n${IMAGE}`), ibm(`${IMAGE}\n${IMAGE}`)],
  [
    'place of a command within the page',
    epson(`${IMAGE}\n\x1bU1${IMAGE}\n${IMAGE}`),
    epson(`${IMAGE}\n${IMAGE}\n\x1bU1${IMAGE}`),
  ],
])('%s is a setting', async (name, before, after) => {
  expect(await compared(before, after)).toMatchObject({ verdict: 'settings', exact: true, settings: [{ name }] });
});

test('a line spacing that is left for the next job must not change', async () => {
  expect((await compared(`${epson(IMAGE)}\x1b3a`, `${epson(IMAGE)}\x1b3b`)).verdict).toBe('settings');
});

test.each([
  [inkJet(rows('a')).slice(0, -3), 'middle of a page'],
  [inkJet('\x1b(v\x03\0\0\0\0'), 'cannot have 3 bytes'],
  [inkJet('\x1bi\0\0\0\x01\0\x01\0a'), 'no depth'],
  [inkJet('\x1bi\0\x01\x01\x01\0\x01\0\xfea'), 'passes the end'],
  [ibm('\x1b[g\x03\0\x0bab'), 'within a column'],
  ['\x1b[K\x02\0\0\x0f\x1b(A\0\0K\f', 'no ink'],
  ['\x1bc1\x1bP\x1bJ00x1abc\f', 'lacks its number'],
  ['\x1bc1\x1bP\x1cbP,48,1', 'no end'],
  ['\x1bPq~"1;1~\x1b\\\f', 'follow the first sixels'],
  ['\x18\x1c\x1b%C001\x1b%5\x80\f', 'more than 127'],
])('invalid data %# is refused: %s', async (data, rule) => {
  expect((await decoded(data)).undecoded?.invalid?.rule).toContain(rule);
});

test.each([
  ['a job for roll paper', inkJet(rows('a')).replace('\f', '')],
  ['a receipt without a cut', `\x1b@\x1b3\x18${IMAGE}\n`],
  ['another dialect', epson('\x1bw\x01')],
])('%s is not called invalid', async (_, data) => {
  expect((await decoded(data)).undecoded).toEqual({ why: expect.any(String), hash: expect.any(String) });
});
