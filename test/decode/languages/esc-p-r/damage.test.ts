import { expect, test } from 'vitest';
import { expectDamageDetected, splitBy } from '../../../support/damage.js';
import { difference, viewOf } from '../../../support/decoding.js';

function command(name, hex = '') {
  const data = Buffer.from(hex.replaceAll(' ', ''), 'hex');
  return `\x1b${name[0]}${String.fromCharCode(data.length)}\0\0\0${name.slice(1)}${data.toString('latin1')}`;
}
const remote = (commands) => `\x1b(R\x08\0\0REMOTE1${commands}\x1b\0\0\0`;
const row = (y, rest = '01 0008 f1ff0000 fe102030') => command('ddsnd', `0000 000${y} ${rest}`);
const NUMBER = command('psetn', '00');

/** The commands that Epson's driver sends, on paper an inch square. */
const job = (rows, mode = '00') =>
  '\0\0\0\x1b\x01@EJL 1284.4\n@EJL     \n\x1b@' +
  remote('TI\x08\0\0\x07\x6c\x01\x01\x01\x01\x01JS\x04\0\0\0\0\0PP\x03\0\0\x01\xff') +
  '\x1b(R\x06\0\0ESCPR' +
  command('qsetq', `00 01 ${mode} 000000 00 0000`) +
  command('jsetj', '0000012c 0000012c 0000 0000 0000012c 0000012c 02 00') +
  command('psttp') +
  NUMBER +
  rows.join('') +
  command('pendp', '00') +
  command('jendj') +
  `\x1b@${remote('JE\x01\0\0')}`;

const split = splitBy(
  /\0+|@EJL.*?\n|\x1b[@\x01]|\x1b\0\0\0|(?:\x1b\(R|[A-Z]{2})(.)\0|\x1b[a-z](.)\0\0\0[a-z]{4}/sy,
  ([text]) => text.replace(/[^ -~]/g, ''),
  ([, short, long]) => (short ?? long)?.charCodeAt(0) ?? 0,
);

test('damage to ESC/P-R is detected', () => {
  const data = Buffer.from(job([row(1), row(2, '00 0006 0000ff 00ff00'), row(5)]), 'latin1');
  return expectDamageDetected(data, 40, { split, foreign: [row(3, '01 0004 f1ffffff'), command('csetc', '02')] });
});

const RED = '01 0004 ffff0000';

test.each([
  ['a white row', 'rendering', job([row(1)]), job([row(1), row(2, '01 0004 f1ffffff')])],
  ['a plain row among runs', 'rendering', job([row(1), row(2, RED)]), job([row(1), row(2, '00 0006 ff0000 ff0000')])],
  ['no runs at all', 'settings', job([row(2, RED)]), job([row(2, '00 0006 ff0000 ff0000')])],
  ['a white row over another', 'settings', job([row(1)]), job([row(1), row(1, '01 0004 f1ffffff')])],
  ['a setting a row later', 'settings', job([row(1), NUMBER, row(2)]), job([row(1), row(2), NUMBER])],
  ['other spaces in the exit from packet mode', 'settings', job([]), job([]).replace('     ', ' ')],
  ['another colour of the same grey', 'content', job([row(1, RED)], '01'), job([row(1, '01 0004 ffff0001')], '01')],
  ['the first row after the last', 'broken', job([row(1), row(2), row(3)]), job([row(2), row(3), row(1)])],
])('%s: %s', async (_, verdict, before, after) => {
  expect(difference(await viewOf(before), await viewOf(after), true).verdict).toBe(verdict);
});

test.each([
  ['row 1 is sent after row 2', job([row(2), row(1)])],
  ['row 1 ends within a dot', job([row(1, '00 0002 ffff')])],
  ['ESC p sttp is within a page', job([command('psttp')])],
  ['a command does not start with ESC', job(['\0'])],
  ['a remote command is not named by two letters', job([]).replace('JS', 'J1')],
])('invalid: %s', async (rule, data) => {
  expect((await viewOf(data)).undecoded.invalid.rule).toBe(rule);
});
